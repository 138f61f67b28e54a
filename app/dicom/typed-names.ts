/** PS3.5 6.2.1: the parts of a name, and the scripts that it may be given in. */
export const NAME_PARTS = ['Family', 'Given', 'Middle', 'Prefix', 'Suffix'] as const;
export const NAME_SCRIPTS = ['Alphabetic', 'Ideographic', 'Phonetic'] as const;

/** The five parts in each of the three scripts. */
export function partsOfName(name: string): string[][] {
  const groups = name.split('=');
  return NAME_SCRIPTS.map((_, script) => {
    const [family = '', given = '', middle = '', prefix = '', ...suffix] = (groups[script] ?? '').split('^');
    return [family, given, middle, prefix, suffix.join(' ')].map((part) => part.trim());
  });
}

/** A family name of several words keeps one caret, to show that it is not a whole name left undivided. */
function groupOf(parts: readonly string[]): string {
  const group = parts
    .map((part) => part.trim().replace(/\s+/g, ' '))
    .join('^')
    .replace(/\^+$/, '');
  return /^[^^]*[ ,][^^]*$/.test(group) ? `${group}^` : group;
}

export const nameOfParts = (groups: readonly (readonly string[])[]): string =>
  groups.map(groupOf).join('=').replace(/=+$/, '');

/** `Doe, Jane` or `Doe, Jane, MD`, as names are shown. DICOM's own form, and words with no comma, stay as they are. */
export function nameFromTyped(typed: string): string {
  return typed
    .replace(/\s*\(([^()\p{Script=Latin}\d]+)\)/gu, '=$1')
    .split('=')
    .map((group) => {
      const [family = '', given, ...suffix] = group.split(/[,，、،]/);
      if (group.includes('^') || given === undefined) return group.trim();
      return groupOf([family, given, '', '', suffix.join(' ')]);
    })
    .join('=');
}

/** The name as `Family, Given`, unless it has more than that can hold. */
export function typedName(name: string): string | undefined {
  if (!/[\^=]/.test(name)) return name;
  const [[family = '', given = '', ...rest] = [], ...scripts] = partsOfName(name);
  if ([...rest, ...scripts.flat()].some(Boolean) || `${family}${given}`.includes(',')) return undefined;
  return given ? `${family}, ${given}` : family.includes(' ') ? `${family},` : family;
}

/**
 * The names that words with no comma may be: `Jane Doe` does not say which is the family name. None for any other
 * name, and for a code such as `Subject 12`.
 */
export function divisionsOf(name: string): string[] {
  const [first = '', ...scripts] = name.split('=');
  const words = first.trim().split(/\s+/);
  if (words.length < 2 || /[\^\d]/.test(first)) return [];
  // A particle belongs to the family name that follows it.
  const particle = words.findIndex((word) => /^(van|von|de[lnr]?|d[aiou]s?|la|ter|te|el)$/i.test(word));
  const familyAt = particle > 0 ? particle : words.length - 1;
  const familyLast = [words.slice(familyAt), words.slice(0, familyAt)];
  const divided =
    particle === 0 && words.length > 2
      ? [[words], [words.slice(0, -1), words.slice(-1)]]
      : [familyLast, [words.slice(0, 1), words.slice(1)], [words]];
  return [
    ...new Set(divided.map((parts) => [groupOf(parts.map((part) => part.join(' '))), ...scripts].join('='))),
  ];
}

/** Why typed names cannot be stored yet, as the end of a sentence. */
export function nameFault(names: string): string | undefined {
  const [likeliest] = names.split('\\').flatMap(divisionsOf);
  if (!likeliest) return undefined;
  return `must have a comma after the family name, as in “${typedName(likeliest.split('=')[0]!)}”`;
}
