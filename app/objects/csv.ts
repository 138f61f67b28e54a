type Value = string | number | null | undefined;

/** A spreadsheet would run text that starts like a formula, so that gets a leading apostrophe. */
function cell(value: Value): string {
  if (typeof value !== 'string')
    return value === null || value === undefined ? '' : String(Number(value.toPrecision(10)));
  return `"${value.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;
}

/** The byte order mark tells spreadsheets that it is UTF-8. */
export const csvOf = (rows: readonly (readonly Value[])[]): string =>
  `\ufeff${rows.map((row) => `${row.map(cell).join(',')}\r\n`).join('')}`;
