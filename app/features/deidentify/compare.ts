import type { Change } from '../../contract/deidentify/profiles';
import type { DataSet } from '../../dicom/data-set';
import { formatTag, nameOf } from '../../dicom/dictionary';
import { binaryFormats } from '../../dicom/vr';

const MOST_ROWS = 5000;
const MOST_CHARACTERS = 200;

type Rows = Map<string, { place: string; name: string; value: string }>;

function flatten(dataSet: DataSet, into: Rows, path = '', within = ''): void {
  for (const { tag, items, vr, length } of dataSet.elements) {
    if (into.size >= MOST_ROWS || (tag & 0xffff) === 0) continue;
    const bulky = vr === 'UN' || vr.startsWith('O') || (binaryFormats[vr] && length > 64);
    const value = items
      ? `${items.length} ${items.length === 1 ? 'item' : 'items'}`
      : bulky
        ? `${length} bytes`
        : dataSet.string(tag).slice(0, MOST_CHARACTERS);
    const place = path + formatTag(tag);
    into.set(place, { place, name: within + nameOf(tag), value });
    items?.forEach((item, i) => flatten(item, into, `${place}[${i + 1}]`, `${within}${nameOf(tag)} › `));
  }
}

/** Every attribute of either data set, at any depth, in order. A value is null where the attribute is absent. */
export function compare(before: DataSet, after: DataSet): Change[] {
  const [old, fresh]: [Rows, Rows] = [new Map(), new Map()];
  flatten(before, old);
  flatten(after, fresh);
  return [...new Map([...old, ...fresh]).values()]
    .map(({ place, name }) => ({
      place,
      name,
      before: old.get(place)?.value ?? null,
      after: fresh.get(place)?.value ?? null,
    }))
    .sort((a, b) => (a.place < b.place ? -1 : 1));
}
