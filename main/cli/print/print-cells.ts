import { resolve } from 'node:path';
import { RequestError } from '#app/base/errors';
import { MAX_FILM_CELLS, type FilmCell } from '#app/contract/print/film';
import { LIBRARY } from '#app/contract/studies';
import type { Transport } from '#app/contract/transport';
import { formatPersonName } from '#app/dicom/format';
import { patientKey } from '#app/features/print/captions';
import { placementOf } from '#app/view/space';
import type { StoredStack } from '#app/view/stack';
import { layOutStudy, seriesName } from '#app/view/study';
import type { StudyRef } from '#app/view/study-row';
import { openingView } from '#app/view/view';
import { isUid } from '../jobs';
import { tell } from '../output';

const PAGE = 1000;

/** A study, or with `part` one series or object of it. */
type Choice = StudyRef & { part?: string };

async function inLibrary(library: Transport, uid: string): Promise<Choice> {
  for (const [level, keyword] of [
    ['study', 'StudyInstanceUID'],
    ['series', 'SeriesInstanceUID'],
    ['instance', 'SOPInstanceUID'],
  ] as const) {
    const [row] = await library.request('library.list', { level, keys: { [keyword]: uid } });
    if (row)
      return { source: LIBRARY, uid: row.StudyInstanceUID!, part: level === 'study' ? undefined : uid };
  }
  throw new RequestError('not-found', `"${uid}" is not a file, a folder or a UID in the library.`);
}

async function inFiles(library: Transport, paths: string[]): Promise<{ choices: Choice[]; whole: boolean }> {
  const { id: source, skipped } = await library.request('sources.open', {
    paths: paths.map((one) => resolve(one)),
  });
  const failures = skipped.filter(({ failure }) => failure);
  for (const { path, reason } of failures) tell(`Failed: ${path}: ${reason}`);
  const choices: Choice[] = [];
  for (let more = true; more;) {
    const query = {
      source,
      sort: 'patientName',
      descending: false,
      offset: choices.length,
      limit: PAGE,
    } as const;
    const rows = await library.request('studies.search', query);
    choices.push(...rows.map(({ uid }) => ({ source, uid })));
    more = rows.length === PAGE;
  }
  return { choices, whole: failures.length === 0 };
}

function indicesIn(stack: StoredStack, part: string | undefined): number[] {
  const wanted = (uid: string): boolean => part === undefined || part === uid || part === stack.series.uid;
  return stack.images.flatMap(({ uid }, index) =>
    wanted(uid) && !placementOf({ stack, index }).video ? index : [],
  );
}

/**
 * The images in the viewer's order, with a new sheet for each patient. `whole` is false if a file was unreadable.
 * `names` says what each cell is, by its ID.
 */
export async function cellsOf(
  library: Transport,
  what: string[],
  every: number,
): Promise<{ cells: FilmCell[]; whole: boolean; names: Map<string, string> }> {
  const paths = what.filter((text) => !isUid(text));
  const { choices, whole } = paths.length > 0 ? await inFiles(library, paths) : { choices: [], whole: true };
  for (const uid of what.filter(isUid)) choices.push(await inLibrary(library, uid));

  const cells: FilmCell[] = [];
  const names = new Map<string, string>();
  let lastPatient = '';
  for (const { source, uid, part } of choices) {
    const detail = await library.request('studies.get', { source, uid });
    if (!detail) throw new RequestError('not-found', `The study ${uid} is no longer there.`);
    const patient = patientKey(detail.study);
    const who = formatPersonName(detail.study.patientName) || 'No name';
    for (const stack of layOutStudy(detail).stacks)
      for (const index of indicesIn(stack, part).filter((_, i) => i % every === 0)) {
        const view = openingView(uid, stack, index);
        names.set(String(cells.length), `${who} · ${seriesName(stack.series)} · Image ${index + 1}`);
        cells.push({
          id: String(cells.length),
          source,
          view,
          markups: [],
          newSheet: patient !== lastPatient,
        });
        lastPatient = patient;
      }
    if (cells.length > MAX_FILM_CELLS)
      throw new RequestError('usage', `One job prints ${MAX_FILM_CELLS} images at most.`);
  }
  return { cells, whole, names };
}
