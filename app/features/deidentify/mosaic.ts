import type { DataSet } from '../../dicom/data-set';
import type { Tag } from '../../dicom/dictionary';
import type { Edit, Edits } from '../../dicom/rewrite';
import type { Value } from '../../dicom/write-data-set';
import { writeCsaNumbers } from '../../imaging/csa-header';
import { unit } from '../../imaging/geometry';
import { readMosaic } from '../../imaging/mosaic';

/** The creator's own block, or else the first that has none (PS3.5 7.8.1). */
function blockOf(dataSet: DataSet, base: Tag, creator: string): number | undefined {
  const blocks = Array.from({ length: 0xf0 }, (_, i) => 0x10 + i);
  return (
    blocks.find((block) => dataSet.string(base + block) === creator) ??
    blocks.find((block) => !dataSet.has(base + block))
  );
}

/**
 * Siemens says only in private attributes how many slices a mosaic has, and which way they run. These are written
 * afresh from those numbers, so no byte of the originals stays. What the profile keeps or overrides is left to it.
 */
export function mosaicEdits(dataSet: DataSet, planned: Edits, overridden: ReadonlySet<Tag>): Edits {
  const edits = new Map<Tag, Edit>();
  const mosaic = readMosaic(dataSet);
  if (!mosaic) return edits;
  const write = (group: number, creator: string, element: number, value: Value): void => {
    const base = group * 0x10000;
    const block = blockOf(dataSet, base, creator);
    if (block === undefined) return;
    const tag = base + block * 0x100 + element;
    if (overridden.has(tag) || (dataSet.has(tag) && !planned.has(tag))) return;
    edits.set(base + block, { set: { vr: 'LO', value: creator } }).set(tag, { set: value });
  };
  write(0x0019, 'SIEMENS MR HEADER', 0x0a, { vr: 'US', value: mosaic.count });
  // Without the direction, slices that run against the usual way would be placed in mirror image.
  if (!mosaic.assumed) {
    const fields = { NumberOfImagesInMosaic: [mosaic.count], SliceNormalVector: unit(mosaic.step) };
    write(0x0029, 'SIEMENS CSA HEADER', 0x10, { vr: 'OB', value: writeCsaNumbers(fields) });
  }
  return edits;
}
