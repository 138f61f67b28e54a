/** Chords by command ID. */
export type Bindings = Record<string, string[]>;

export const keysOf = (id: string, defaults: Bindings, changed: Bindings): string[] =>
  (Object.hasOwn(changed, id) ? changed[id] : defaults[id]) ?? [];

/** The other commands that a chord runs. Those that share it as supplied are never enabled together. */
export function rivalsOf(id: string, chord: string, defaults: Bindings, changed: Bindings): string[] {
  const supplied = (one: string): boolean => defaults[one]?.includes(chord) ?? false;
  return Object.keys(defaults).filter(
    (other) =>
      other !== id && keysOf(other, defaults, changed).includes(chord) && !(supplied(id) && supplied(other)),
  );
}

/** Only differences are kept, so that the rest follow the defaults of later versions. */
export function withKeys(id: string, keys: string[], defaults: Bindings, changed: Bindings): Bindings {
  const others = Object.fromEntries(Object.entries(changed).filter(([other]) => other !== id));
  return JSON.stringify(keys) === JSON.stringify(defaults[id] ?? []) ? others : { ...others, [id]: keys };
}

/** Makes a chord a command's first, and takes it from its rivals. */
export function withChord(id: string, chord: string, defaults: Bindings, changed: Bindings): Bindings {
  const without = (one: string): string[] => keysOf(one, defaults, changed).filter((key) => key !== chord);
  const freed = rivalsOf(id, chord, defaults, changed).reduce(
    (all, rival) => withKeys(rival, without(rival), defaults, all),
    changed,
  );
  return withKeys(id, [chord, ...without(id)], defaults, freed);
}
