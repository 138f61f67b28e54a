import { viewOf } from '../../dicom/byte-source';
import type { DataSet, Element } from '../../dicom/data-set';
import { decodeAscii, decodeText } from '../../dicom/decode-text';
import { formatTag, groupOf, isPrivate, isPrivateCreator, lookUp } from '../../dicom/dictionary';
import { findStorageClass } from '../../dicom/sop-classes';
import { findTransferSyntax } from '../../dicom/transfer-syntaxes';
import { binaryFormats, textVrs } from '../../dicom/vr';

const MAX_TEXT_BYTES = 16_384;
const MAX_NUMBERS = 64;

/** An element, or an item of a sequence. Text is made on demand, because an object may have a million. */
export interface AttributeNode {
  depth: number;
  parent?: AttributeNode | undefined;
  /** The data set that holds the element, or the item itself. */
  dataSet: DataSet;
  element?: Element;
  itemNumber?: number;
  /** The index after its last descendant. */
  end: number;
}

export interface AttributeText {
  tag: string;
  name: string;
  vr: string;
  value: string;
}

/** Every element and item, in file order. */
export function listAttributes(dataSets: readonly DataSet[]): AttributeNode[] {
  const nodes: AttributeNode[] = [];
  const walk = (dataSet: DataSet, depth: number, parent?: AttributeNode): void => {
    for (const element of dataSet.elements) {
      const node: AttributeNode = { depth, parent, dataSet, element, end: 0 };
      nodes.push(node);
      element.items?.forEach((item, i) => {
        const child: AttributeNode = {
          depth: depth + 1,
          parent: node,
          dataSet: item,
          itemNumber: i + 1,
          end: 0,
        };
        nodes.push(child);
        walk(item, depth + 2, child);
        child.end = nodes.length;
      });
      node.end = nodes.length;
    }
  };
  for (const dataSet of dataSets) walk(dataSet, 0);
  return nodes;
}

function nameOf(dataSet: DataSet, { tag }: Element): string {
  if ((tag & 0xffff) === 0) return 'Group Length';
  if (isPrivateCreator(tag)) return 'Private Creator';
  if (isPrivate(tag)) {
    const creator = dataSet.string(groupOf(tag) * 0x10000 + ((tag & 0xffff) >> 8));
    return creator && (tag & 0xffff) >= 0x1000 ? `Private (${creator})` : 'Private';
  }
  return lookUp(tag)?.keyword.replace(/(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, ' ') ?? 'Unknown';
}

function valueOf(dataSet: DataSet, element: Element): string {
  const { tag, vr, offset, length, items, fragments, littleEndian } = element;
  if (items) return items.length === 1 ? '1 item' : `${items.length} items`;
  if (groupOf(tag) === 0x7fe0 && !vr.startsWith('U') && vr !== 'OV') return 'Pixels, not listed';
  if (fragments) return `${fragments.length} fragments`;
  const head = (size: number): Uint8Array => dataSet.source.read(offset, Math.min(size, length));
  const more = (shown: number): string => (length > shown ? ` … (${length} bytes)` : '');
  const trimmed = (text: string): string => text.replaceAll('\0', ' ').trimEnd();

  if (textVrs.has(vr)) {
    const text = trimmed(decodeText(head(MAX_TEXT_BYTES), dataSet.characterSet, vr));
    const known = vr === 'UI' && (findStorageClass(text) ?? findTransferSyntax(text));
    return known ? `${text} (${known.name})` : text + more(MAX_TEXT_BYTES);
  }
  if (vr === 'AT') {
    const view = viewOf(head(MAX_NUMBERS * 4));
    const tagAt = (at: number): number =>
      view.getUint16(at, littleEndian) * 0x10000 + view.getUint16(at + 2, littleEndian);
    return (
      Array.from({ length: view.byteLength >> 2 }, (_, i) => formatTag(tagAt(i * 4))).join('\\') +
      more(view.byteLength)
    );
  }
  const format = vr === 'OB' || vr === 'UN' ? undefined : binaryFormats[vr];
  if (format) {
    const view = viewOf(head(MAX_NUMBERS * format.size));
    const numbers = Array.from({ length: Math.floor(view.byteLength / format.size) }, (_, i) => {
      const value = format.get(view, i * format.size, littleEndian);
      return vr === 'FL' || vr === 'OF' ? Number(value.toPrecision(7)) : value;
    });
    return numbers.join('\\') + more(view.byteLength);
  }
  // In implicit VR a private text arrives as UN.
  const start = head(1024);
  const printable = start.every(
    (byte, i) => (byte >= 0x20 && byte < 0x7f) || (byte === 0 && i > 2 && i === length - 1),
  );
  if (printable) return trimmed(decodeAscii(start)) + more(start.length);
  return Array.from(head(32), (byte) => byte.toString(16).padStart(2, '0')).join(' ') + more(32);
}

export function describe({ dataSet, element, itemNumber }: AttributeNode): AttributeText {
  if (!element) return { tag: '', name: `Item ${itemNumber}`, vr: '', value: '' };
  return {
    tag: formatTag(element.tag),
    name: nameOf(dataSet, element),
    vr: element.vr,
    value: valueOf(dataSet, element),
  };
}

/** What a search looks in: the tag with and without its comma, the name, the keyword and the value. */
export function searchText(node: AttributeNode): string {
  const { tag, name, value } = describe(node);
  return tag && [tag, tag.replace(',', ''), name, name.replaceAll(' ', ''), value].join('\n').toLowerCase();
}

/**
 * The indices of the rows to show. With `matches`, they are the matches and the sequences that lead to them.
 * A sequence or item shows all its content when it is in `opened`.
 */
export function visibleRows(
  nodes: readonly AttributeNode[],
  opened: ReadonlySet<AttributeNode>,
  matches?: readonly AttributeNode[],
): number[] {
  const wanted = new Set<AttributeNode>();
  for (const match of matches ?? [])
    for (let node: AttributeNode | undefined = match; node && !wanted.has(node); node = node.parent)
      wanted.add(node);
  const rows: number[] = [];
  for (let i = 0; i < nodes.length;) {
    const node = nodes[i]!;
    const shown = wanted.has(node) || (node.parent ? opened.has(node.parent) : !matches);
    if (shown) rows.push(i);
    i = shown ? i + 1 : node.end;
  }
  return rows;
}
