import { openDicomFile } from '../base/files/dicom-file';
import { describe } from '../library/description';
import type { Library } from '../library/library';
import { findVersion, keepVersions } from '../library/versions';
import { chosenNow, type Chosen } from './selection';
import type { Item, Work } from './work';

export const WENT_AS_IT_WAS = 'The study was changed here meanwhile, and went as it was before.';

const hasGone = ({ state }: Item): boolean => state === 'done' || state === 'warned';

/** Whether the library has since corrected, moved or replaced the object. */
export function isOutdated({ catalog }: Library, { sopInstanceUid, version }: Chosen): boolean {
  return !!version && (catalog.instance(sopInstanceUid)?.checksum ?? version.checksum) !== version.checksum;
}

/** Whether the rest of a study may follow its beginning as it was. No more of it goes to the wrong chart or study. */
async function mayGoOn(library: Library, outdated: readonly Item<Chosen>[]): Promise<boolean> {
  const { catalog, store } = library;
  const { studyUid } = outdated[0]!.data;
  if (outdated.some(({ key }) => catalog.instance(key)?.studyUid !== studyUid)) return false;
  const left = outdated.filter((item) => !hasGone(item)).map(({ data }) => data.version!);
  if (left.some(({ path, refused }) => refused || !findVersion(store, path))) return false;
  if (!left[0]) return true;
  using file = await openDicomFile(findVersion(store, left[0].path)!).catch(() => undefined);
  const [was, is] = [file && describe(file).study, catalog.study(studyUid)];
  return !!was && was.PatientID === is?.PatientID && was.IssuerOfPatientID === is.IssuerOfPatientID;
}

/**
 * Settles which version of each of the library's objects an attempt takes. A study that has begun to go is finished
 * as it was, since many archives keep the first object under a UID. Where it cannot be, all that changed goes afresh.
 * Those versions are kept until the result is disposed of.
 */
export async function chooseVersions<Data extends Chosen>(
  library: Library,
  work: Work<unknown, Data>,
  items: readonly Item<Data>[],
): Promise<Disposable> {
  const own = items.filter(({ data }) => !data.file);
  const renewed: Item<Data>[] = [];
  for (const study of Map.groupBy(own, ({ data }) => data.studyUid).values()) {
    if (!study.some(({ state }) => state === 'pending')) continue;
    const outdated = study.filter(({ data }) => isOutdated(library, data));
    const goesOn = outdated.length > 0 && study.some(hasGone) && (await mayGoOn(library, outdated));
    const kept = new Set(goesOn ? outdated : []);
    renewed.push(...study.filter((item) => !kept.has(item)));
  }
  // Nothing is awaited from here on, so all of these are of one moment.
  const changed = renewed.filter((item) => {
    if (hasGone(item)) return isOutdated(library, item.data);
    return library.catalog.instance(item.key)?.path !== item.data.version?.path;
  });
  for (const item of changed) {
    if (hasGone(item)) work.settle(item, 'pending');
    item.data = { ...item.data, version: undefined, ...chosenNow(library, item.key) };
  }
  if (changed.length > 0) {
    work.save(changed);
    work.report({ studyUids: [...new Set(items.map(({ data }) => data.studyUid))] });
  }
  return keepVersions(
    library.store,
    own.flatMap(({ data }) => data.version?.path ?? []),
  );
}

/** An object may be edited just so that the node will take it, so one that failed is never tried as it was. */
export function noteRefusals(work: Work<unknown, Chosen>, items: readonly Item<Chosen>[]): void {
  const refused = items.filter(
    ({ state, data }) => state === 'failed' && data.version && !data.version.refused,
  );
  for (const { data } of refused) data.version!.refused = true;
  if (refused.length > 0) work.save(refused);
}
