import dicomParser, { type DataSet as Parsed, type Element as Found } from 'dicom-parser';
import { memorySource, viewOf, type ByteRange, type ByteSource } from '#app/dicom/byte-source';
import { DataSet, type Element } from '#app/dicom/data-set';
import { groupOf, tagOf } from '#app/dicom/dictionary';
import {
  effectiveVr,
  ITEM,
  ITEM_END,
  MAX_NESTING,
  SEQUENCE_END,
  UNDEFINED_LENGTH,
} from '#app/dicom/parse-data-set';
import { notedCharacterSet, PREAMBLE_LENGTH, sniffEncoding, type DicomFile } from '#app/dicom/parse-file';
import { findTransferSyntax, type Encoding } from '#app/dicom/transfer-syntaxes';
import { longVrs, vrFromCode } from '#app/dicom/vr';

const EXPLICIT: Encoding = { explicitVr: true, littleEndian: true };
const IMPLICIT: Encoding = { explicitVr: false, littleEndian: true };
const PIXEL_DATA = tagOf('PixelData');

function expect(holds: unknown): asserts holds {
  if (!holds) throw new Error('The file is not plain.');
}

/**
 * Turns what dicom-parser found into our data sets. That parser forgives much, and in other ways than the scanner
 * does, so each part must start just where the last ended, and be of a form that both read alike.
 */
class Converter {
  private readonly source: ByteSource;
  private readonly view: DataView;

  constructor(private readonly bytes: Uint8Array) {
    this.source = memorySource(bytes);
    this.view = viewOf(bytes);
  }

  file(): DicomFile {
    const parsed = dicomParser.parseDicom(this.bytes, { inflater: () => expect(false) });
    expect(parsed.warnings.length === 0);
    const all = Object.values(parsed.elements);
    const isMeta = ({ tag }: Found): boolean => tag.startsWith('x0002');
    const meta = new DataSet(this.source, EXPLICIT);
    const start = this.fill(meta, all.filter(isMeta), PREAMBLE_LENGTH + 4, 0);
    const transferSyntaxUid = meta.string('TransferSyntaxUID');
    const [stated, seen] = [findTransferSyntax(transferSyntaxUid), sniffEncoding(this.source, start)];
    expect(stated?.littleEndian && !stated.deflated);
    expect(seen.littleEndian && seen.explicitVr === stated.explicitVr);
    const dataSet = new DataSet(this.source, seen, undefined, notedCharacterSet(meta));
    const end = this.fill(
      dataSet,
      all.filter((one) => !isMeta(one)),
      start,
      0,
    );
    expect(end === this.bytes.length && end > start);
    return { meta, transferSyntaxUid, dataSet };
  }

  /** Returns where the last element ends. */
  private fill(dataSet: DataSet, found: Found[], start: number, depth: number): number {
    let [position, previous] = [start, 0];
    for (const one of found) {
      const element = this.element(dataSet, one, position, depth);
      expect(element.tag > previous && element.end <= this.bytes.length);
      dataSet.add(element);
      [position, previous] = [element.end, element.tag];
    }
    return position;
  }

  private element(parent: DataSet, found: Found, start: number, depth: number): Element {
    const { dataOffset: offset, length, hadUndefinedLength: open } = found;
    const tag = this.tagAt(start);
    const declaredVr = parent.encoding.explicitVr ? vrFromCode(this.view.getUint16(start + 4)) : undefined;
    expect(groupOf(tag) !== 0xfffe && declaredVr === found.vr);
    expect(offset === start + (declaredVr && longVrs.has(declaredVr) ? 12 : 8));
    const vr = effectiveVr({ tag, declaredVr }, parent);
    const element = { tag, vr, start, offset, length, end: offset + length, littleEndian: true };
    if (open && tag === PIXEL_DATA)
      return { ...element, vr: 'OB', length: length - 8, fragments: this.fragments(found) };
    const holdsItems = vr === 'SQ' || (vr === 'UN' && (open || (length >= 8 && this.tagAt(offset) === ITEM)));
    expect(holdsItems || !open);
    if (!holdsItems) return element;

    expect(depth < MAX_NESTING && (declaredVr === undefined || declaredVr === 'SQ' || declaredVr === 'UN'));
    let position = offset;
    const items = (found.items ?? this.skippedItems(found)).map((one) => {
      const item = new DataSet(this.source, declaredVr === 'SQ' ? EXPLICIT : IMPLICIT, parent);
      position = this.item(item, one, position, depth + 1);
      return item;
    });
    expect(position === element.end && (!open || this.isDelimiter(position, SEQUENCE_END)));
    return { ...element, vr: 'SQ', end: position + (open ? 8 : 0), items };
  }

  /** dicom-parser passes over private and UN sequences unless it is asked for them. */
  private skippedItems(found: Found): Found[] {
    const sequence = { ...found, length: found.hadUndefinedLength ? UNDEFINED_LENGTH : found.length };
    const stream = new dicomParser.ByteStream(
      dicomParser.littleEndianByteArrayParser,
      this.bytes,
      found.dataOffset,
    );
    dicomParser.readSequenceItemsImplicit(stream, sequence);
    return sequence.items!;
  }

  private item(item: DataSet, found: Found, start: number, depth: number): number {
    const { dataOffset, length, hadUndefinedLength: open } = found;
    const inside = Object.values((found.dataSet as Parsed).elements).slice(0, open ? -1 : undefined);
    expect(dataOffset === start + 8);
    // The scanner may take such an item for an explicit one.
    expect(
      item.encoding.explicitVr || inside.length === 0 || !vrFromCode(this.view.getUint16(dataOffset + 4)),
    );
    const last = this.fill(item, inside, dataOffset, depth);
    expect(open ? this.isDelimiter(last, ITEM_END) : last === dataOffset + length);
    return last + (open ? 8 : 0);
  }

  private fragments({ dataOffset, length, basicOffsetTable, fragments }: Found): ByteRange[] {
    expect(basicOffsetTable && fragments);
    const ranges = [
      { offset: dataOffset + 8, length: this.view.getUint32(dataOffset + 4, true) },
      ...fragments.map(({ position, length }) => ({ offset: position, length })),
    ];
    let position = dataOffset;
    for (const range of ranges) {
      expect(range.offset === position + 8 && this.tagAt(position) === ITEM);
      position = range.offset + range.length;
    }
    expect(position + 8 === dataOffset + length && this.isDelimiter(position, SEQUENCE_END));
    return ranges;
  }

  private isDelimiter(position: number, tag: number): boolean {
    return this.tagAt(position) === tag && this.view.getUint32(position + 4) === 0;
  }

  private tagAt(position: number): number {
    return this.view.getUint16(position, true) * 0x10000 + this.view.getUint16(position + 2, true);
  }
}

/** Undefined unless it is a sound Part 10 file in little endian. The scanner must judge any other. */
export function parsePlain(bytes: Uint8Array): DicomFile | undefined {
  try {
    return new Converter(bytes).file();
  } catch {
    return undefined;
  }
}
