import { viewOf, type ByteRange, type ByteSource } from './byte-source';
import { DataSet, type Element } from './data-set';
import { formatTag, groupOf, isPrivate, nameOf, standardVr, tagOf, type Tag } from './dictionary';
import { DamagedDicomError } from './errors';
import type { Encoding } from './transfer-syntaxes';
import { longVrs, textVrs, vrFromCode, type Vr } from './vr';

export const MAX_NESTING = 64;
/** Elements, items and fragments together. */
export const MAX_ELEMENTS = 4_000_000;

export const ITEM = 0xfffee000;
export const ITEM_END = 0xfffee00d;
export const SEQUENCE_END = 0xfffee0dd;
export const UNDEFINED_LENGTH = 0xffffffff;

const PIXEL_DATA = tagOf('PixelData');
/** The group of items and delimiters, in either byte order. */
const MARKER_GROUPS = [0xfffe, 0xfeff];
const WINDOW = 16_384;
const IMPLICIT: Encoding = { explicitVr: false, littleEndian: true };

export interface ParseOptions {
  offset?: number;
  /** Stop before the first top-level element of any other group. */
  onlyGroup?: number;
  /** Stop after this top-level element, or where it would have been. */
  lastTag?: Tag;
  /** A lower limit than `MAX_ELEMENTS`. */
  maxElements?: number | undefined;
  /** How to read text when the data set declares no character set. */
  undeclaredCharacterSet?: string;
}

interface Header {
  tag: Tag;
  declaredVr: Vr | undefined;
  offset: number;
  length: number;
}

class LimitError extends DamagedDicomError {}
export class TooManyElementsError extends LimitError {}

class Parser {
  private view: DataView = new DataView(new ArrayBuffer(0));
  private viewStart = 0;
  private count = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly maxElements = MAX_ELEMENTS,
  ) {}

  readTopLevel(
    encoding: Encoding,
    { offset = 0, onlyGroup, lastTag = Infinity, undeclaredCharacterSet }: ParseOptions,
  ): DataSet {
    const { length } = this.source;
    const dataSet = new DataSet(this.source, encoding, undefined, undeclaredCharacterSet);
    let position = offset;
    let previous = -1;
    while (position < length && previous < lastTag) {
      if (onlyGroup !== undefined && (position + 2 > length || this.uint16(position, encoding) !== onlyGroup))
        break;
      if (previous >= 0 && this.isTrailer(position, previous, encoding)) break;
      const header = this.readHeader(position, length, encoding);
      if (groupOf(header.tag) === 0xfffe) {
        // Some writers close a sequence of defined length as well.
        if (header.tag === ITEM || header.length !== 0) throw this.misplaced(header.tag, position);
        this.tally();
        position = header.offset;
        continue;
      }
      const element = this.readElement(dataSet, header, position, length, 0);
      dataSet.add(element);
      position = element.end;
      previous = element.tag;
    }
    return dataSet;
  }

  /** Block padding after any data set, or stray bytes once the pixels are complete. */
  private isTrailer(position: number, previous: Tag, encoding: Encoding): boolean {
    const left = this.source.length - position;
    if (previous >= PIXEL_DATA) {
      if (left < 8) return true;
      const tag = this.tag(position, encoding);
      if (tag <= previous || (encoding.explicitVr && !this.vr(position + 4))) return true;
    }
    if (left >= 4 && this.uint32(position, encoding) !== 0) return false;
    return left <= 65_536 && this.source.read(position, left).every((byte) => byte === 0);
  }

  private readHeader(position: number, end: number, encoding: Encoding): Header {
    this.need(position, 8, end);
    const tag = this.tag(position, encoding);
    // An explicit data set may hold single implicit elements: their VR bytes are no VR.
    const declaredVr = encoding.explicitVr && groupOf(tag) !== 0xfffe ? this.vr(position + 4) : undefined;
    if (!declaredVr)
      return { tag, declaredVr, offset: position + 8, length: this.uint32(position + 4, encoding) };
    if (!longVrs.has(declaredVr))
      return { tag, declaredVr, offset: position + 8, length: this.uint16(position + 6, encoding) };
    this.need(position, 12, end, tag);
    return { tag, declaredVr, offset: position + 12, length: this.uint32(position + 8, encoding) };
  }

  private readElement(parent: DataSet, header: Header, start: number, limit: number, depth: number): Element {
    this.tally();
    const { tag, declaredVr, offset, length } = header;
    const encoding = declaredVr === 'UN' ? IMPLICIT : parent.encoding;
    const { littleEndian } = encoding;
    const vr = effectiveVr(header, parent);

    if (length === UNDEFINED_LENGTH) {
      if (tag === PIXEL_DATA || vr === 'OB' || vr === 'OW') {
        const { fragments, end } = this.readFragments(tag, offset, limit, encoding);
        return { tag, vr: 'OB', start, offset, length: end - 8 - offset, end, littleEndian, fragments };
      }
      const { items, end } = this.readItems(parent, tag, offset, limit, true, encoding, depth + 1);
      return { tag, vr: 'SQ', start, offset, length: end - 8 - offset, end, littleEndian, items };
    }

    this.need(offset, length, limit, tag);
    const end = offset + length;
    const element = { tag, vr, start, offset, length, end, littleEndian };
    const mayBeSequence = vr === 'UN' && length >= 8 && this.tag(offset, encoding) === ITEM;
    if (vr !== 'SQ' && !mayBeSequence) return element;
    // Some writers put text where a sequence belongs. Its length still says where it ends.
    if (length > 0 && (length < 2 || !MARKER_GROUPS.includes(this.uint16(offset, encoding))))
      return { ...element, vr: 'UN' };
    try {
      return {
        ...element,
        vr: 'SQ',
        items: this.readItems(parent, tag, offset, end, false, encoding, depth + 1).items,
      };
    } catch (error) {
      // An unknown element was not a sequence after all. Its declared length still says where it ends.
      const opaque = mayBeSequence || isPrivate(tag);
      if (!opaque || !(error instanceof DamagedDicomError) || error instanceof LimitError) throw error;
      return { ...element, vr: 'UN' };
    }
  }

  private readItems(
    parent: DataSet,
    tag: Tag,
    offset: number,
    limit: number,
    delimited: boolean,
    encoding: Encoding,
    depth: number,
  ): { items: DataSet[]; end: number } {
    if (depth > MAX_NESTING) throw new LimitError(`Its sequences nest more than ${MAX_NESTING} deep.`);
    const items: DataSet[] = [];
    let position = offset;
    while (delimited || position < limit) {
      this.tally();
      this.need(position, 8, limit, tag);
      const marker = this.tag(position, encoding);
      const length = this.uint32(position + 4, encoding);
      position += 8;
      if (marker === SEQUENCE_END) break;
      if (marker === ITEM_END) continue;
      if (marker !== ITEM) throw this.misplaced(marker, position - 8);

      const open = length === UNDEFINED_LENGTH;
      // An item that overstates its length is still bounded by a sequence that states its own.
      if (!open && (delimited || standardVr(tag) !== 'SQ')) this.need(position, length, limit, tag);
      const end = open ? limit : Math.min(position + length, limit);
      const item = new DataSet(this.source, this.itemEncoding(position, end, encoding), parent);
      position = this.readItem(item, tag, position, end, open, depth);
      items.push(item);
    }
    return { items, end: position };
  }

  private readItem(
    item: DataSet,
    sequence: Tag,
    offset: number,
    end: number,
    open: boolean,
    depth: number,
  ): number {
    let position = offset;
    while (open || position < end) {
      this.need(position, 8, end, sequence);
      const header = this.readHeader(position, end, item.encoding);
      if (header.tag === ITEM_END) return open ? header.offset : end;
      if (header.tag === SEQUENCE_END && open) return position;
      if (groupOf(header.tag) === 0xfffe) throw this.misplaced(header.tag, position);
      const element = this.readElement(item, header, position, end, depth);
      item.add(element);
      position = element.end;
    }
    return position;
  }

  /** Items of a UN or implicit sequence should be implicit (PS3.5 6.2.2), but some stay explicit. */
  private itemEncoding(position: number, end: number, encoding: Encoding): Encoding {
    if (position + 8 > end) return encoding;
    const tag = this.tag(position, encoding);
    if (groupOf(tag) === 0xfffe) return encoding;
    const vr = this.vr(position + 4);
    const explicitVr = encoding.explicitVr ? vr !== undefined : vr !== undefined && vr === standardVr(tag);
    return explicitVr === encoding.explicitVr
      ? encoding
      : { explicitVr, littleEndian: encoding.littleEndian };
  }

  private readFragments(
    tag: Tag,
    offset: number,
    limit: number,
    encoding: Encoding,
  ): { fragments: ByteRange[]; end: number } {
    const fragments: ByteRange[] = [];
    for (let position = offset; ;) {
      this.tally();
      this.need(position, 8, limit, tag);
      const marker = this.tag(position, encoding);
      if (marker === SEQUENCE_END) return { fragments, end: position + 8 };
      if (marker !== ITEM) throw this.misplaced(marker, position);
      const length = this.uint32(position + 4, encoding);
      this.need(position + 8, length, limit, tag);
      fragments.push({ offset: position + 8, length });
      position += 8 + length;
    }
  }

  private need(position: number, length: number, end: number, tag?: Tag): void {
    if (position + length <= end) return;
    const what = tag === undefined ? 'an element' : nameOf(tag);
    throw new DamagedDicomError(
      end === this.source.length
        ? `It is truncated: it ends at byte ${end}, inside ${what}.`
        : `It is damaged: ${what} at byte ${position} runs past the end of the sequence that holds it.`,
    );
  }

  private misplaced(tag: Tag, position: number): DamagedDicomError {
    return new DamagedDicomError(`It is damaged: ${formatTag(tag)} is out of place at byte ${position}.`);
  }

  private tally(): void {
    if (++this.count > this.maxElements)
      throw new TooManyElementsError(`It has more than ${this.maxElements} elements.`);
  }

  /** Moves the window over `size` bytes at `position`, and returns their offset within it. */
  private at(position: number, size: number): number {
    if (position < this.viewStart || position + size > this.viewStart + this.view.byteLength) {
      this.view = viewOf(this.source.read(position, Math.min(WINDOW, this.source.length - position)));
      this.viewStart = position;
    }
    return position - this.viewStart;
  }

  private uint16(position: number, { littleEndian }: Encoding): number {
    const offset = this.at(position, 2);
    return this.view.getUint16(offset, littleEndian);
  }

  private uint32(position: number, { littleEndian }: Encoding): number {
    const offset = this.at(position, 4);
    return this.view.getUint32(offset, littleEndian);
  }

  private tag(position: number, encoding: Encoding): Tag {
    return this.uint16(position, encoding) * 0x10000 + this.uint16(position + 2, encoding);
  }

  private vr(position: number): Vr | undefined {
    const offset = this.at(position, 2);
    return vrFromCode(this.view.getUint16(offset));
  }
}

export function effectiveVr({ tag, declaredVr }: Pick<Header, 'tag' | 'declaredVr'>, dataSet: DataSet): Vr {
  if (declaredVr && declaredVr !== 'UN' && declaredVr !== 'OB') return declaredVr;
  const vr = standardVr(tag);
  if (declaredVr === 'OB') return vr !== 'XS' && textVrs.has(vr) ? vr : declaredVr;
  if (vr !== 'XS') return vr;
  // The first and third values of a LUT descriptor are unsigned, so its reader settles the sign.
  if (nameOf(tag).includes('Descriptor')) return 'US';
  for (let scope: DataSet | undefined = dataSet; scope; scope = scope.parent) {
    if (scope.element('PixelRepresentation')?.length === 2)
      return scope.number('PixelRepresentation') === 1 ? 'SS' : 'US';
  }
  return 'US';
}

/** Walks the whole structure, so that a truncated object is always noticed, but reads no value. */
export function parseDataSet(source: ByteSource, encoding: Encoding, options: ParseOptions = {}): DataSet {
  return new Parser(source, options.maxElements).readTopLevel(encoding, options);
}
