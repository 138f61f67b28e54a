/** A place in a message, such as `PID-5.1-3`. Numbers count from 1. */
export interface Place {
  segment: string;
  field: number;
  /** Which repetitions: one by number, all, the record number, the legal name, or the first with a given component. */
  pick: number | 'all' | 'id' | 'name' | { component: number; value: string };
  component?: number;
  /** Of components or, where `component` is set, of its subcomponents. */
  range?: [first: number, last: number];
  /** The place counts as empty unless it holds one of these. */
  among?: string[];
}

/** The first alternative that is not empty counts. Each gives the values of all its terms. */
export interface Source {
  alternatives: (Place | string)[][];
  lookup?: string;
}

const PLACE =
  /^([A-Z][A-Z\d]{2})-([1-9]\d{0,2})(?:\[(?:(\*|id|name)|([1-9]\d?)|([1-9]\d?)=([^\]]+))\])?(?:\.([1-9]\d?)(?=\.))?(?:\.([1-9]\d?)(?:[-–]([1-9]\d?))?)?(?:=(\S+))?$/;

function termOf(word: string): Place | string {
  if (/^"[^"]*"$/.test(word)) return word.slice(1, -1);
  const [, segment, field, named, nth, where, value, component, first, last = first, among] =
    PLACE.exec(word) ?? [];
  if (!segment || Number(last) < Number(first))
    throw new Error(`“${word}” is neither a place such as PID-5.1-3 nor text in quotes`);
  return {
    segment,
    field: Number(field),
    pick: named
      ? named === '*'
        ? 'all'
        : (named as 'id' | 'name')
      : value
        ? { component: Number(where), value }
        : Number(nth ?? 1),
    component: component ? Number(component) : undefined,
    range: first ? [Number(first), Number(last)] : undefined,
    among: among?.split(','),
  };
}

/** Reads a mapping such as `TQ1-9.1 or OBR-5 via priority`. Throws what is wrong with it. */
export function parseSource(text: string): Source {
  const words: string[] = text.match(/"[^"]*"|\S+/g) ?? [];
  const lookup = words.at(-2) === 'via' ? words.splice(-2)[1] : undefined;
  const alternatives: Source['alternatives'] = [];
  for (let i = 0; i < words.length; i += 2) {
    const joint = words[i - 1] ?? 'or';
    if (joint === 'or') alternatives.push([]);
    else if (joint !== 'and') throw new Error(`“or” or “and” must stand where “${joint}” does`);
    alternatives.at(-1)!.push(termOf(words[i]!));
  }
  if (words.length > 0 && words.length % 2 === 0) throw new Error(`It ends too soon, at “${words.at(-1)}”`);
  return { alternatives, lookup };
}
