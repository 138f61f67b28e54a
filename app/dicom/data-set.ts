import { viewOf, type ByteRange, type ByteSource } from './byte-source';
import { decodeAscii, decodeText, DEFAULT_CHARACTER_SET, UNICODE } from './decode-text';
import { nameOf, tagOf, type Keyword, type Tag } from './dictionary';
import { DamagedDicomError } from './errors';
import { agfaCopyOf, hasLostLetters, outlineOf } from './lost-letters';
import type { Encoding } from './transfer-syntaxes';
import { binaryFormats, characterSetVrs, freeTextVrs, textVrs, type Vr } from './vr';

export type Key = Keyword | Tag;

/** `offset` and `length` are those of the value; `start` and `end` take in header and delimiter too. */
export interface Element extends ByteRange {
  readonly tag: Tag;
  /** As declared, or from the dictionary where the file says nothing or UN. */
  readonly vr: Vr;
  readonly start: number;
  readonly end: number;
  /** The value's byte order, which for UN is little endian in every syntax. */
  readonly littleEndian: boolean;
  readonly items?: readonly DataSet[];
  /** Of encapsulated data. The first is the basic offset table. */
  readonly fragments?: readonly ByteRange[];
}

/** Of one element that is read as text or numbers. Bulk data is read as bytes, and has no such limits. */
export const MAX_TEXT_BYTES = 64 * 2 ** 20;
export const MAX_VALUES = 4_000_000;
/** It is read again for each value. */
const MAX_CHARACTER_SET_BYTES = 65_536;
/** So few elements are searched in turn: a map for each of a million small items would take most of their memory. */
const FEW_ELEMENTS = 8;

const tooMany = ({ tag }: Element): Error =>
  new DamagedDicomError(`Its ${nameOf(tag)} has more than ${MAX_VALUES} values.`);

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

function trimPadding(text: string): string {
  let end = text.length;
  while (end > 0 && (text[end - 1] === ' ' || text[end - 1] === '\0')) end--;
  return text.slice(0, end);
}

/** A parsed data set. Values are read from the source when asked for, so it must still be open. */
export class DataSet {
  /** In file order, repeats included. */
  readonly elements: Element[] = [];
  private byTag: Map<Tag, Element> | undefined;
  declare private namedCharacterSet: string | undefined;

  constructor(
    readonly source: ByteSource,
    readonly encoding: Encoding,
    readonly parent?: DataSet,
    /** What its sender is known to write, where it declares no character set. */
    readonly assumedCharacterSet?: string,
  ) {}

  /** For the parser. Of two elements with one tag, the first counts. */
  add(element: Element): void {
    this.elements.push(element);
    if (this.byTag) {
      if (!this.byTag.has(element.tag)) this.byTag.set(element.tag, element);
    } else if (this.elements.length > FEW_ELEMENTS) {
      this.byTag = new Map();
      for (const one of this.elements) if (!this.byTag.has(one.tag)) this.byTag.set(one.tag, one);
    }
  }

  element(key: Key): Element | undefined {
    const tag = tagOf(key);
    return this.byTag ? this.byTag.get(tag) : this.elements.find((element) => element.tag === tag);
  }

  private textBytes({ tag, offset, length }: Element): Uint8Array {
    if (length > MAX_TEXT_BYTES)
      throw new DamagedDicomError(`Its ${nameOf(tag)} is longer than ${MAX_TEXT_BYTES / 2 ** 20} MiB.`);
    return this.source.read(offset, length);
  }

  /** Whether the attribute is there and not empty. */
  has(key: Key): boolean {
    return (this.element(key)?.length ?? 0) > 0;
  }

  /** From now on it is read as if it declared this set. */
  readAs(characterSet: string | undefined): void {
    this.namedCharacterSet = characterSet;
  }

  /** The declared set, or the enclosing data set's; empty when none is declared. */
  get declaredCharacterSet(): string {
    if (this.namedCharacterSet) return this.namedCharacterSet;
    const own = this.element('SpecificCharacterSet');
    if (own && own.length > MAX_CHARACTER_SET_BYTES)
      throw new DamagedDicomError(
        `Its SpecificCharacterSet is longer than ${MAX_CHARACTER_SET_BYTES} bytes.`,
      );
    return (
      (own && trimPadding(decodeAscii(this.textBytes(own)))) || (this.parent?.declaredCharacterSet ?? '')
    );
  }

  get characterSet(): string {
    return (
      this.declaredCharacterSet ||
      (this.parent?.characterSet ?? this.assumedCharacterSet ?? DEFAULT_CHARACTER_SET)
    );
  }

  /** The value as stored, in the element's byte order. */
  bytes(key: Key): Uint8Array | undefined {
    const element = this.element(key);
    return element && this.source.read(element.offset, element.length);
  }

  /** Every value as text, without padding. Empty when the attribute is absent. */
  strings(key: Key): string[] {
    const element = this.element(key);
    if (!element || element.length === 0 || element.items || element.fragments) return [];
    const { vr } = element;
    if (binaryFormats[vr] && vr !== 'OB') return this.numbers(key).map(String);

    const bytes = this.textBytes(element);
    const ascii = textVrs.has(vr) && !characterSetVrs.has(vr);
    const written = trimPadding(ascii ? decodeAscii(bytes) : decodeText(bytes, this.characterSet, vr));
    const text = hasLostLetters(written) ? this.withLostLetters(element, written) : written;
    if (text === '') return [];
    if (freeTextVrs.has(vr)) return [text];
    const values = text.split('\\', MAX_VALUES + 1);
    if (values.length > MAX_VALUES) throw tooMany(element);
    return values.map((value) => trimPadding(value).trimStart());
  }

  /** Agfa's copy counts only if it is the same text, since other programs correct the public attribute alone. */
  private withLostLetters({ tag, vr }: Element, written: string): string {
    const place = agfaCopyOf(this, tag);
    const copy = place && this.element(place);
    const whole = copy ? trimPadding(decodeText(this.textBytes(copy), UNICODE, vr)) : '';
    return !whole.includes('\ufffd') && outlineOf(whole) === outlineOf(written) ? whole : written;
  }

  /** All values in DICOM's own form, joined by backslashes. Empty when the attribute is absent. */
  string(key: Key): string {
    return this.strings(key).join('\\');
  }

  /** Every value as a number, with NaN in place of any that is not one. */
  numbers(key: Key): number[] {
    const element = this.element(key);
    if (!element || element.items || element.fragments) return [];
    const format = binaryFormats[element.vr];
    if (!format) {
      // Devices in some locales write a decimal comma.
      return this.strings(key)
        .map((text) => text.replace(',', '.'))
        .map((text) => (DECIMAL.test(text) ? Number(text) : NaN));
    }
    const count = Math.floor(element.length / format.size);
    if (count > MAX_VALUES) throw tooMany(element);
    const view = viewOf(this.source.read(element.offset, element.length));
    return Array.from({ length: count }, (_, i) => format.get(view, i * format.size, element.littleEndian));
  }

  /** One finite value, or undefined. */
  number(key: Key, index = 0): number | undefined {
    const value = this.numbers(key)[index];
    return Number.isFinite(value) ? value : undefined;
  }

  items(key: Key): readonly DataSet[] {
    return this.element(key)?.items ?? [];
  }

  item(key: Key): DataSet | undefined {
    return this.items(key)[0];
  }
}
