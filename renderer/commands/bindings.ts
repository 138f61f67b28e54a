/** Chords by command ID. */
export type Bindings = Record<string, string[]>;

/** By command ID, the screen of each command that runs on only one. */
export type Screens = Record<string, string | undefined>;

export const keysOf = (id: string, defaults: Bindings, changed: Bindings): string[] =>
  (Object.hasOwn(changed, id) ? changed[id] : defaults[id]) ?? [];

/** The other commands that a chord runs on the same screen. Those that share it by default do not count, since they are never enabled together. */
export function conflictsOf(
  id: string,
  chord: string,
  defaults: Bindings,
  changed: Bindings,
  screens: Screens,
): string[] {
  const meets = (other: string): boolean => !screens[id] || !screens[other] || screens[id] === screens[other];
  const supplied = (one: string): boolean => defaults[one]?.includes(chord) ?? false;
  return Object.keys(defaults).filter(
    (other) =>
      other !== id &&
      meets(other) &&
      keysOf(other, defaults, changed).includes(chord) &&
      !(supplied(id) && supplied(other)),
  );
}

/** Only differences are kept, so that the rest follow the defaults of later versions. */
export function withKeys(id: string, keys: string[], defaults: Bindings, changed: Bindings): Bindings {
  const others = Object.fromEntries(Object.entries(changed).filter(([other]) => other !== id));
  return JSON.stringify(keys) === JSON.stringify(defaults[id] ?? []) ? others : { ...others, [id]: keys };
}

/** Makes a chord a command's first, and removes it from the commands that it conflicts with. */
export function withChord(
  id: string,
  chord: string,
  defaults: Bindings,
  changed: Bindings,
  screens: Screens,
): Bindings {
  const without = (one: string): string[] => keysOf(one, defaults, changed).filter((key) => key !== chord);
  const freed = conflictsOf(id, chord, defaults, changed, screens).reduce(
    (all, rival) => withKeys(rival, without(rival), defaults, all),
    changed,
  );
  return withKeys(id, [chord, ...without(id)], defaults, freed);
}
