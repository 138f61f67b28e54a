import { nameOf } from '#app/dicom/dictionary';
import type { Response } from '#main/dimse/association';
import { printable } from '#main/dimse/ending';
import { hex } from '#main/network/nodes/status';

export type StatusKind =
  | 'success'
  | 'warning'
  /** A warning that nothing was printed. */
  | 'empty'
  /** A warning that an image has not the size that was asked for. */
  | 'resized'
  /** A failure that another attempt may not meet. */
  | 'passing'
  /** A failure that only the user can put right. */
  | 'lasting';

const table: [codes: string, kind: StatusKind, words: string][] = [
  ['0000', 'success', ''],
  ['0001 0107 0116', 'warning', 'The printer ignored or replaced a setting'],
  ['B600', 'warning', 'The printer cannot reserve memory'],
  ['B601', 'warning', 'The printer cannot collate'],
  ['B602 B603', 'empty', 'A sheet was empty'],
  ['B604', 'resized', 'An image was shrunk'],
  ['B609', 'resized', 'An image was cropped'],
  ['B60A', 'resized', 'An image was decimated'],
  ['B605', 'warning', 'The printer used its own density limit'],
  ['0106 0120 0121', 'lasting', 'A setting is invalid, missing or empty'],
  ['0105', 'lasting', 'The printer does not know a setting'],
  ['0110 0211', 'passing', 'The printer could not carry out the request'],
  ['0111 0112 0117', 'passing', 'The printer lost track of the job'],
  ['0213 C605', 'passing', 'The printer ran out of memory or resources'],
  ['C600', 'passing', 'The job has no sheets'],
  ['C601 C602', 'passing', "The printer's queue is full"],
  ['C603 C613', 'lasting', 'An image is too big for its cell'],
  ['C616', 'lasting', 'The printer takes one sheet at a time, and an earlier one is unprinted'],
];

/** PS3.4 H.4.2.2.1.2: a film box is refused while one is unprinted, since the printer cannot print a session. */
export const CANNOT_COLLATE = 0xc616;

export const isFailure = (kind: StatusKind): boolean => kind === 'passing' || kind === 'lasting';

/** The message is a sentence, with the code and what else the printer said. */
export function judge({ status, command }: Pick<Response, 'status' | 'command'>): {
  kind: StatusKind;
  message: string;
} {
  const code = hex(status);
  const [, kind, words] =
    table.find(([codes]) => codes.includes(code)) ??
    (code.startsWith('B')
      ? ([code, 'warning', 'The printer gave a warning of its own'] as const)
      : ([code, 'passing', 'The printer gave a failure of its own'] as const));
  const { ErrorComment, AttributeIdentifierList, OffendingElement } = command;
  const details = [
    `status ${code}`,
    ...(AttributeIdentifierList ?? OffendingElement ?? []).slice(0, 8).map(nameOf),
    ErrorComment && `"${printable(ErrorComment)}"`,
  ];
  return { kind, message: words && `${words} (${details.filter(Boolean).join(', ')}).` };
}
