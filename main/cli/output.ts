import type { Transport } from '#app/contract/transport';
import { CONTROL_CODES, printableJson } from '../base/files/control-codes';

/** Text from files and peers must not reach the terminal as control codes. */
export const printable = (text: string): string => text.replace(CONTROL_CODES, '\ufffd');

export function tell(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(message)}\n`);
}

export function printLine(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${printableJson(value, 2)}\n`);
}

export function printTable(headings: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = headings.map((heading, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]!.length), heading.length),
  );
  for (const row of [headings, ...rows])
    printLine(
      row
        .map((cell, column) => cell.padEnd(widths[column]!))
        .join('  ')
        .trimEnd(),
    );
}

export function showProgress(transport: Transport): void {
  if (!process.stderr.isTTY) return;
  transport.on('progress', ({ label, done, total, finished }) => {
    process.stderr.write(
      `\r\x1b[K${finished ? '' : `${printable(label)}${total ? `: ${done} of ${total}` : '…'}`}`,
    );
  });
}
