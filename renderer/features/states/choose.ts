import type { SeriesRow } from '#app/imaging/references';
import type { Markup } from '#app/objects/markup/markup';
import { isDerived, type ImageName } from '#app/volume/image-name';
import { draftKeyOf } from '../../platform/draft-key';
import { attempt, toast } from '../../ui/components/toast';
import {
  activeViewport,
  AS_FILED,
  showImage,
  showPanel,
  studiesOf,
  type View,
  type ViewerStudy,
} from '../../viewer/api';
import { placeIn, tabState, updateTab } from '../../viewer/store';
import { loadMarkups, useMarkupStore } from '../markup';
import { setsOf, setWith, sopUidOf, stateFor, states } from './store';

export const STATES_PANEL = 'states';

/** Changes the views on show and those of stacks that were left, all at once, so that linked viewports do not follow each other. */
function changeViews(tabId: string, change: (view: View) => View): void {
  const { cells, left } = tabState(tabId);
  updateTab(tabId, {
    automatic: false,
    cells: cells.map((cell) => (cell.view ? { ...cell, view: change(cell.view) } : cell)),
    left: Object.fromEntries(Object.entries(left).map(([id, view]) => [id, change(view)])),
  });
}

function clearState(tabId: string, studyUid: string): void {
  changeViews(tabId, (view) =>
    view.studyUid === studyUid && view.stateUid ? { ...view, ...AS_FILED } : view,
  );
}

/** The markups of the states that the tab now applies to a study. */
async function appliedMarkups(tabId: string, study: ViewerStudy): Promise<Markup[]> {
  const { cells, left } = tabState(tabId);
  const views = [...cells.map(({ view }) => view), ...Object.values(left)];
  const uids = new Set(views.map((view) => (view?.studyUid === study.row.uid ? view.stateUid : undefined)));
  const loaded = await states.load(study);
  return [...uids].flatMap((uid) => setWith(loaded, uid)?.members.flatMap((state) => state.markups) ?? []);
}

export async function chooseNoState(tabId: string, study: ViewerStudy): Promise<void> {
  await loadMarkups(draftKeyOf(study.row), [], await appliedMarkups(tabId, study));
  clearState(tabId, study.row.uid);
}

/** Applies a state to every stack that it references, and shows one of its images unless one is on show. */
export async function chooseState(tabId: string, study: ViewerStudy, uid: string): Promise<void> {
  const loaded = await states.load(study);
  const set = setWith(loaded, uid);
  if (!set)
    throw new Error(
      loaded.find((one) => one.uid === uid)?.error ?? 'It is not a grayscale or colour presentation state.',
    );
  const studyUid = study.row.uid;
  const isReferenced = (image: ImageName): boolean =>
    !isDerived(image) &&
    stateFor(set, { sopInstanceUid: sopUidOf(image.uid), frameNumber: image.frame }) !== undefined;
  const applied = { ...AS_FILED, stateUid: uid };
  const targets = new Map(
    study.stacks.flatMap(({ id, images }) => {
      const first = images.find(isReferenced);
      return first
        ? [[id, { studyUid, image: { uid: first.uid, frame: first.frame }, ...applied }] as const]
        : [];
    }),
  );
  const [firstTarget] = targets.values();
  if (!firstTarget)
    return toast('None of the images that this state references is in the study.', { tone: 'error' });

  const markups = set.members.flatMap((state) => state.markups);
  await loadMarkups(draftKeyOf(study.row), markups, await appliedMarkups(tabId, study));
  if (markups.length > 0) useMarkupStore.setState({ hidden: false });
  // The tab may have closed meanwhile.
  const studies = studiesOf(tabId);
  if (!studies[studyUid]) return;

  clearState(tabId, studyUid);
  changeViews(tabId, (view) =>
    targets.has(placeIn(studies, view)?.stack.id ?? '') ? { ...view, ...applied } : view,
  );
  const { cells, left } = tabState(tabId);
  updateTab(tabId, { left: { ...left, ...Object.fromEntries(targets) } });
  if (cells.some(({ view }) => view?.stateUid === uid && isReferenced(view.image))) return;
  showImage(tabId, studyUid, (targets.get(activeViewport(tabId)?.stack?.id ?? '') ?? firstTarget).image);
}

/** Opens the list of states, and applies the newest of a series. */
export function showStates(tabId: string, studyUid: string, { instances }: SeriesRow): void {
  showPanel(STATES_PANEL);
  void attempt('Could not apply the state', async () => {
    const study = studiesOf(tabId)[studyUid]!;
    const inSeries = new Set(instances.map(({ uid }) => uid));
    const newest = setsOf(await states.load(study)).find(({ uids }) => inSeries.has(uids[0]!));
    await chooseState(tabId, study, newest?.uids[0] ?? instances[0]!.uid);
  });
}
