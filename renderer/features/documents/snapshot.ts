import { LIBRARY } from '#app/contract/studies';
import { isLevel } from '#app/objects/markup/spine';
import { writeSnapshot, type WorkingState } from '#app/objects/snapshot/snapshot';
import { evidenceOf, type Evidence } from '#app/objects/sr/references';
import { wordsToBurnIn } from '#app/volume/additions';
import { storedBehind } from '#app/volume/image-name';
import { toast } from '../../ui/components/toast';
import { readObject, saveObjects } from '../../ui/objects';
import { activeDisplayed, AS_FILED, captureViewport, showImage, studiesOf } from '../../viewer/api';
import { onScreen, slotOf } from '../../viewer/displayed';
import { locate } from '../../viewer/instances';
import { tabState } from '../../viewer/store';
import { Arrangement, View } from '../../viewer/view';
import { figuresOn } from '../markup';
import { restoreArrangement } from '../volume';

/** A snapshot of a volume keeps every viewport. */
const [FLAT, VOLUME] = ['2D', 'Volume'];

/** Of the active viewport. Undefined if the user backs out. */
export async function storeSnapshot(): Promise<Evidence | undefined> {
  const shown = activeDisplayed();
  if (!shown) throw new Error('The viewport shows no image.');
  const { tabId, row, image, view, frame } = shown;
  const { grid, cells, active } = tabState(tabId);
  const stored = storedBehind(image);
  const state = image.derived
    ? { application: VOLUME, view: Arrangement.parse({ grid, cells, active }) }
    : { application: FLAT, view };
  const canvas = await captureViewport();
  const {
    width,
    height,
    data: rgba,
  } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
  // Typed words, the text of a state or a report, and overlay planes can all name the patient.
  const identifying =
    view.stateUid !== undefined ||
    frame.overlays.length > 0 ||
    figuresOn(shown).some(({ markup }) => markup.text && !isLevel(markup.text)) ||
    Boolean(onScreen.get(slotOf(shown))?.element.querySelector('.report-marks'));
  const notice = wordsToBurnIn(frame, shown.additions) || undefined;
  const capture = { width, height, rgba, identifying, notice, frame: stored.frame, ...state };
  const source = await readObject({ source: row.source, uid: stored.uid });
  const [uid] =
    (await saveObjects(row, (destination) => [writeSnapshot(source, capture, destination)])) ?? [];
  return uid === undefined ? undefined : evidenceOf(await readObject({ source: LIBRARY, uid }), 1);
}

export async function saveSnapshot(): Promise<void> {
  if (await storeSnapshot()) toast('Saved the snapshot as a new series.');
}

export function resume(tabId: string, { application, source, view }: WorkingState): void {
  const arrangement = application === VOLUME && Arrangement.safeParse(view).data;
  if (arrangement) return restoreArrangement(tabId, arrangement);
  const settings = application === FLAT && View.safeParse(view).data;
  if (!settings) throw new Error('This version of Viewbox cannot restore that view.');
  const studyUid = locate(Object.values(studiesOf(tabId)), source.uid)?.study.row.uid;
  const image = { uid: source.uid, frame: source.frame ?? settings.image.frame };
  if (!studyUid || !showImage(tabId, studyUid, image, { ...AS_FILED, ...settings, studyUid }))
    throw new Error('The image that it was taken from was not found in this study.');
}
