import type { ByteRange } from './byte-source';
import type { DataSet, Element } from './data-set';
import { characterSetTerms, isCodePage, isPlainAscii, UNICODE } from './decode-text';
import { groupOf, tagOf, type Tag } from './dictionary';
import { CharacterSetError } from './encode-value';
import { ITEM } from './parse-data-set';
import { characterSetVrs } from './vr';
import {
  encodeDataSet,
  encodeElement,
  encodeHeader,
  encodeMarker,
  type Attributes,
  type Value,
} from './write-data-set';

/** New bytes, or a stretch of the source to copy. */
export type Piece = Uint8Array | ByteRange;

export type Edit =
  | { set: Value }
  | { remove: true }
  | { appendItem: Attributes }
  /** Edits within a sequence, for each of its items in turn. */
  | { items: readonly Edits[] };
/** Edits to the attributes of one data set. */
export type Edits = ReadonlyMap<Tag, Edit>;

const CHARACTER_SET = tagOf('SpecificCharacterSet');
const lengthOf = (pieces: readonly Piece[]): number => pieces.reduce((sum, piece) => sum + piece.length, 0);
const whole = (element: Element): ByteRange => ({
  offset: element.start,
  length: element.end - element.start,
});
const isCopy = (piece: Piece): piece is ByteRange => !(piece instanceof Uint8Array);

function frameSequence(parent: DataSet, tag: Tag, items: Piece[][], explicitItems: boolean): Piece[] {
  const littleEndian = !explicitItems || parent.encoding.littleEndian;
  const content = items.flatMap((item) => [encodeMarker(ITEM, lengthOf(item), littleEndian), ...item]);
  return [encodeHeader(tag, explicitItems ? 'SQ' : 'UN', lengthOf(content), parent.encoding), ...content];
}

/** An element that no edit names. It changes only when the file moves to UTF-8 and its text would not survive. */
function carry(dataSet: DataSet, element: Element, toUnicode: boolean): Piece[] {
  if (toUnicode && element.items) {
    const items = element.items.map((item) => carryItem(item, true));
    if (!items.flat().every(isCopy))
      return frameSequence(dataSet, element.tag, items, element.items[0]!.encoding.explicitVr);
  }
  if (toUnicode && characterSetVrs.has(element.vr)) {
    const plain = isPlainAscii(dataSet.source.read(element.offset, element.length));
    const value = dataSet.string(element.tag);
    if (!plain && !value.includes('\ufffd')) {
      return [encodeElement(element.tag, { vr: element.vr, value, copied: true }, dataSet.encoding, UNICODE)];
    }
  }
  return [whole(element)];
}

function carryItem(item: DataSet, toUnicode: boolean): Piece[] {
  return assemble(item, new Map(), '', toUnicode && !item.has(CHARACTER_SET));
}

function apply(dataSet: DataSet, tag: Tag, edit: Edit, characterSet: string, toUnicode: boolean): Piece[] {
  if ('remove' in edit) return [];
  if ('set' in edit) return [encodeElement(tag, edit.set, dataSet.encoding, characterSet)];
  const existing = dataSet.items(tag);
  const encoding = existing[0]?.encoding ?? dataSet.encoding;
  if ('items' in edit) {
    const items = existing.map((item, i) => {
      const own = item.has(CHARACTER_SET);
      return assemble(
        item,
        edit.items[i] ?? new Map(),
        own ? item.declaredCharacterSet : characterSet,
        toUnicode && !own,
      );
    });
    return frameSequence(dataSet, tag, items, encoding.explicitVr);
  }
  const added = [encodeDataSet(edit.appendItem, encoding, characterSet)];
  return frameSequence(
    dataSet,
    tag,
    [...existing.map((item) => carryItem(item, toUnicode)), added],
    encoding.explicitVr,
  );
}

function assemble(dataSet: DataSet, edits: Edits, characterSet: string, toUnicode: boolean): Piece[] {
  const parts: { tag: Tag; pieces: Piece[] }[] = dataSet.elements
    .filter((element) => !edits.has(element.tag))
    .map((element) => ({ tag: element.tag, pieces: carry(dataSet, element, toUnicode) }));
  for (const [tag, edit] of edits) {
    const next = parts.findIndex((part) => part.tag > tag);
    parts.splice(next < 0 ? parts.length : next, 0, {
      tag,
      pieces: apply(dataSet, tag, edit, characterSet, toUnicode),
    });
  }

  const touched = new Set(
    parts
      .filter((part) => edits.has(part.tag) || !part.pieces.every(isCopy))
      .map((part) => groupOf(part.tag)),
  );
  return parts.flatMap(({ tag, pieces }) => {
    const isStaleGroupLength = (tag & 0xffff) === 0 && touched.has(groupOf(tag)) && !edits.has(tag);
    if (!isStaleGroupLength) return pieces;
    const members = parts.filter((part) => groupOf(part.tag) === groupOf(tag) && part.tag !== tag);
    return [encodeElement(tag, lengthOf(members.flatMap((part) => part.pieces)), dataSet.encoding, '')];
  });
}

function joinCopies(pieces: Piece[]): Piece[] {
  const joined: Piece[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    if (last && isCopy(last) && isCopy(piece) && last.offset + last.length === piece.offset) {
      joined[joined.length - 1] = { offset: last.offset, length: last.length + piece.length };
    } else {
      joined.push(piece);
    }
  }
  return joined;
}

/** Undefined where the data set has to move to UTF-8. */
function inOwnSet(dataSet: DataSet, edits: Edits): Piece[] | undefined {
  if (edits.has(CHARACTER_SET) && isCodePage(characterSetTerms(dataSet.declaredCharacterSet)[0]!))
    return undefined;
  try {
    return assemble(dataSet, edits, dataSet.declaredCharacterSet, false);
  } catch (error) {
    if (!(error instanceof CharacterSetError)) throw error;
    return undefined;
  }
}

export const movesToUnicode = (dataSet: DataSet, edits: Edits): boolean => !inOwnSet(dataSet, edits);

/**
 * Lays out a data set with the edits made and everything else copied byte for byte. Only two things follow
 * from an edit: its group's length, and a move to UTF-8 when the new text does not fit the character set.
 */
export function rewriteDataSet(dataSet: DataSet, edits: Edits): Piece[] {
  const unicode = (): Edits => new Map([...edits, [CHARACTER_SET, { set: UNICODE }]]);
  return joinCopies(inOwnSet(dataSet, edits) ?? assemble(dataSet, unicode(), UNICODE, true));
}
