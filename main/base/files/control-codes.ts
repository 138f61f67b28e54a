/** What a terminal would obey, or would reorder text by. */
export const CONTROL_CODES = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** JSON.stringify does not escape those above U+007E. Line ends stay, since they can only be its layout. */
export const escapeControlCodes = (json: string): string =>
  json.replace(CONTROL_CODES, (sign) =>
    sign === '\n' ? sign : `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const printableJson = (value: unknown, indent = 0): string =>
  escapeControlCodes(JSON.stringify(value ?? null, null, indent));
