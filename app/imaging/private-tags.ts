import type { DataSet } from '../dicom/data-set';
import type { Tag } from '../dicom/dictionary';

export interface PrivateBlock {
  group: number;
  creator: RegExp;
  /** Converters drop creators, and the first block is then taken to be this manufacturer's. */
  maker: RegExp;
}

/** Where an element of a maker's block is, if the data set has that block (PS3.5 7.8.1). */
export function privateTag(
  dataSet: DataSet,
  { group, creator, maker }: PrivateBlock,
  element: number,
): Tag | undefined {
  const base = group * 0x10000;
  for (let block = 0x10; block <= 0xff; block++) {
    const tag = base + block * 0x100 + element;
    if (dataSet.has(tag) && creator.test(dataSet.string(base + block))) return tag;
  }
  const first = base + 0x1000 + element;
  return dataSet.has(first) && !dataSet.has(base + 0x10) && maker.test(dataSet.string('Manufacturer'))
    ? first
    : undefined;
}

/** Empty where the element is absent. */
export function privateText(dataSet: DataSet, block: PrivateBlock, element: number): string {
  const tag = privateTag(dataSet, block, element);
  return tag === undefined ? '' : dataSet.string(tag);
}
