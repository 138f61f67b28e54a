import { viewOf } from '#app/dicom/byte-source';
import type { DataSet, Element } from '#app/dicom/data-set';
import { UNICODE } from '#app/dicom/decode-text';
import { standardVr, tagOf, type Keyword, type Tag } from '#app/dicom/dictionary';
import { binaryFormats, freeTextVrs, type Vr } from '#app/dicom/vr';
import { readLittleEndian } from '#app/imaging/pixel-data';
import { isIndexedSequence, unpackItems, type Item } from '../../library/sequences';

/** An attribute as PS3.18 annex F and PS3.19 A.1 see it. A list of them is in the order of their tags. */
export interface Attribute {
  tag: Tag;
  vr: Vr;
  values?: (string | number)[];
  items?: Attribute[][];
  /** In Base64. */
  inline?: string;
  uri?: string;
}

/** A longer binary value is given by its address. */
const MAX_INLINE_BYTES = 1024;
const OPAQUE_VRS: readonly Vr[] = ['OB', 'OD', 'OF', 'OL', 'OV', 'OW', 'UN'];
const PIXEL_TAGS = (['PixelData', 'FloatPixelData', 'DoubleFloatPixelData'] as const).map(tagOf);
const CHARACTER_SET = tagOf('SpecificCharacterSet');

export const hexOfTag = (tag: Tag): string => tag.toString(16).toUpperCase().padStart(8, '0');
export const inOrder = (attributes: Attribute[]): Attribute[] => attributes.sort((a, b) => a.tag - b.tag);
export const isPixels = ({ tag }: Element): boolean => PIXEL_TAGS.includes(tag);

/** What is declared a sequence and could not be parsed as one is only bytes. */
const vrOf = ({ vr, items, length }: Element): Vr => (items ? 'SQ' : vr === 'SQ' && length > 0 ? 'UN' : vr);

export const isBulk = (element: Element): boolean =>
  !!element.fragments ||
  (OPAQUE_VRS.includes(vrOf(element)) && element.length > (isPixels(element) ? 0 : MAX_INLINE_BYTES));

/** Of two elements with one tag, the first counts. */
export const elementsOf = (dataSet: DataSet): Element[] =>
  dataSet.elements.filter(
    (element) => (element.tag & 0xffff) !== 0 && dataSet.element(element.tag) === element,
  );

/** What JSON cannot carry as a number stays text. */
function wideValues({ source }: DataSet, { vr, offset, length, littleEndian }: Element): (string | number)[] {
  const view = viewOf(source.read(offset, length));
  return Array.from({ length: length >> 3 }, (_, i) => {
    const value = view[vr === 'SV' ? 'getBigInt64' : 'getBigUint64'](i * 8, littleEndian);
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  });
}

function attributeOf(dataSet: DataSet, element: Element, url: string): Attribute {
  const { tag, length, items } = element;
  const vr = vrOf(element);
  if (items)
    return { tag, vr, items: items.map((item, i) => attributesOf(item, `${url}/${hexOfTag(tag)}/${i + 1}`)) };
  if (tag === CHARACTER_SET) return { tag, vr: 'CS', values: [UNICODE] };
  if (isBulk(element)) return { tag, vr, uri: `${url}/${hexOfTag(tag)}` };
  if (length === 0) return { tag, vr };
  if (OPAQUE_VRS.includes(vr)) {
    const bytes = readLittleEndian(dataSet.source, element, 0, length, binaryFormats[vr]?.size ?? 1);
    return { tag, vr, inline: Buffer.from(bytes).toString('base64') };
  }
  if (vr === 'AT') return { tag, vr, values: dataSet.numbers(tag).map(hexOfTag) };
  if (vr === 'SV' || vr === 'UV') return { tag, vr, values: wideValues(dataSet, element) };
  return { tag, vr, values: binaryFormats[vr] ? dataSet.numbers(tag) : dataSet.strings(tag) };
}

/** `url` is that of its bulk data. Items count from 1 in it. */
export const attributesOf = (dataSet: DataSet, url: string): Attribute[] =>
  inOrder(elementsOf(dataSet).map((element) => attributeOf(dataSet, element, url)));

/** As `attributesOf`, for a row of the index. */
export function attributesOfRow(row: Item, keywords = Object.keys(row) as Keyword[]): Attribute[] {
  return inOrder(
    keywords.map((keyword): Attribute => {
      const [tag, value = ''] = [tagOf(keyword), row[keyword]];
      const vr = standardVr(tag) as Vr;
      if (typeof value === 'string' && !isIndexedSequence(keyword))
        return { tag, vr, values: value === '' ? [] : freeTextVrs.has(vr) ? [value] : value.split('\\') };
      const items = typeof value === 'string' ? unpackItems(value) : value;
      return { tag, vr, items: items.map((item) => attributesOfRow(item)) };
    }),
  );
}
