import { copyAttributes } from '../../dicom/copy-value';
import type { DataSet } from '../../dicom/data-set';
import { isPrivate, tagOf, type Tag } from '../../dicom/dictionary';
import type { Attributes, Value } from '../../dicom/write-data-set';

/** Series that leave one study for another. */
export interface Relocation {
  from: string;
  to: string;
  seriesUids: readonly string[];
}

const HISTORY = tagOf('OriginalAttributesSequence');
const sequencesOf = (dataSet: DataSet): Tag[] =>
  dataSet.elements
    .filter(({ tag, items }) => items && tag !== HISTORY && !isPrivate(tag))
    .map(({ tag }) => tag);

/** Every instance that an object names, at any depth. */
export function referencedUids(dataSet: DataSet, found = new Set<string>()): Set<string> {
  if (dataSet.has('ReferencedSOPInstanceUID')) found.add(dataSet.string('ReferencedSOPInstanceUID'));
  for (const tag of sequencesOf(dataSet)) for (const item of dataSet.items(tag)) referencedUids(item, found);
  return found;
}

/** The ways in which an item names a study and then series in it: PS3.3 C.17.2.1, C.12.2 and C.8.8.5. */
const hierarchies = [
  ['StudyInstanceUID', 'ReferencedSeriesSequence'],
  ['ReferencedSOPInstanceUID', 'RTReferencedSeriesSequence'],
] as const;

/** What takes an item's place, if anything must. One that names series of both studies becomes two. */
function relinkItem(item: DataSet, move: Relocation): Attributes[] | undefined {
  for (const [study, list] of hierarchies) {
    if (item.string(study) !== move.from) continue;
    const homes = Map.groupBy(item.items(list), (series) =>
      move.seriesUids.includes(series.string('SeriesInstanceUID')) ? move.to : move.from,
    );
    if (!homes.has(move.to)) continue;
    return [...homes].map(([uid, series]) => ({
      ...copyAttributes(item),
      [tagOf(study)]: { value: uid, copied: true },
      [tagOf(list)]: series.map(copyAttributes),
    }));
  }
  const inner = relink(item, move);
  return inner.size > 0 ? [{ ...copyAttributes(item), ...Object.fromEntries(inner) }] : undefined;
}

/** New values for those of an object's sequences that name the moving series under their old study. */
export function relink(dataSet: DataSet, move: Relocation): Map<Tag, Value> {
  const changed = new Map<Tag, Value>();
  for (const tag of sequencesOf(dataSet)) {
    const items = dataSet.items(tag);
    const replacements = items.map((item) => relinkItem(item, move));
    if (replacements.some(Boolean))
      changed.set(
        tag,
        items.flatMap((item, i) => replacements[i] ?? [copyAttributes(item)]),
      );
  }
  return changed;
}
