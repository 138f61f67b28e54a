import registry from '#assets/dictionary.json' with { type: 'json' };
import type { Vr } from './vr';

/** Group in the high 16 bits and element in the low, never negative. */
export type Tag = number;
export type Keyword = keyof typeof registry;

export interface DictionaryEntry {
  tag: Tag;
  keyword: Keyword;
  /** `XS` is US or SS, as PixelRepresentation says. */
  vr: Vr | 'XS';
}

const byKeyword = new Map<string, DictionaryEntry>();
const byTag = new Map<Tag, DictionaryEntry>();
for (const [keyword, text] of Object.entries(registry)) {
  const entry = { tag: parseInt(text.slice(0, 8), 16), keyword, vr: text.slice(9) } as DictionaryEntry;
  byKeyword.set(keyword, entry);
  byTag.set(entry.tag, entry);
}

export const groupOf = (tag: Tag): number => tag >>> 16;
export const isPrivate = (tag: Tag): boolean => groupOf(tag) % 2 === 1;
export const isPrivateCreator = (tag: Tag): boolean =>
  isPrivate(tag) && (tag & 0xffff) >= 0x10 && (tag & 0xffff) <= 0xff;
export const isKeyword = (text: string): text is Keyword => byKeyword.has(text);

export function tagOf(key: Keyword | Tag): Tag {
  return typeof key === 'number' ? key : byKeyword.get(key)!.tag;
}

/** The tag of a repeating attribute, such as OverlayData, in the given group. */
export function tagInGroup(keyword: Keyword, group: number): Tag {
  return group * 0x10000 + (tagOf(keyword) & 0xffff);
}

export function lookUp(tag: Tag): DictionaryEntry | undefined {
  const family = groupOf(tag) & 0xffe1;
  const repeats = family === 0x5000 || family === 0x6000;
  return byTag.get(repeats ? family * 0x10000 + (tag & 0xffff) : tag);
}

/** What PS3.5 and PS3.6 say of a tag's VR; UN where they say nothing. */
export function standardVr(tag: Tag): Vr | 'XS' {
  if ((tag & 0xffff) === 0) return 'UL';
  if (isPrivate(tag)) return isPrivateCreator(tag) ? 'LO' : 'UN';
  return lookUp(tag)?.vr ?? 'UN';
}

/** `(0010,0020)` */
export function formatTag(tag: Tag): string {
  const hex = tag.toString(16).toUpperCase().padStart(8, '0');
  return `(${hex.slice(0, 4)},${hex.slice(4)})`;
}

export function nameOf(tag: Tag): string {
  return lookUp(tag)?.keyword ?? formatTag(tag);
}
