import { concatBytes, memorySource } from '#app/dicom/byte-source';
import type { DataSet } from '#app/dicom/data-set';
import type { Keyword, Tag } from '#app/dicom/dictionary';
import { DamagedDicomError } from '#app/dicom/errors';
import { parseDataSet } from '#app/dicom/parse-data-set';
import { encodeDataSet, type Attributes } from '#app/dicom/write-data-set';
import { ProtocolError } from './pdu';

/** PS3.7 E.1. A response has its request's value with the top bit set. */
export const CommandField = {
  'C-STORE': 0x0001,
  'C-GET': 0x0010,
  'C-FIND': 0x0020,
  'C-MOVE': 0x0021,
  'C-ECHO': 0x0030,
  'N-EVENT-REPORT': 0x0100,
  'N-GET': 0x0110,
  'N-SET': 0x0120,
  'N-ACTION': 0x0130,
  'N-CREATE': 0x0140,
  'N-DELETE': 0x0150,
  'C-CANCEL': 0x0fff,
} as const;
export const RESPONSE = 0x8000;

/** The statuses that any service may give (PS3.7 annex C). */
export const Status = {
  Success: 0x0000,
  InvalidInstance: 0x0117,
  ClassNotSupported: 0x0122,
  UnrecognizedOperation: 0x0211,
  Cancelled: 0xfe00,
  Pending: 0xff00,
} as const;

export const isPending = (status: number): boolean => (status & 0xfffe) === Status.Pending;

const NO_DATA_SET = 0x0101;
const ENCODING = { explicitVr: false, littleEndian: true };

const numberFields = [
  'CommandField',
  'MessageID',
  'MessageIDBeingRespondedTo',
  'Priority',
  'Status',
  'ErrorID',
  'EventTypeID',
  'ActionTypeID',
  'NumberOfRemainingSuboperations',
  'NumberOfCompletedSuboperations',
  'NumberOfFailedSuboperations',
  'NumberOfWarningSuboperations',
  'MoveOriginatorMessageID',
] as const satisfies Keyword[];
const textFields = [
  'AffectedSOPClassUID',
  'AffectedSOPInstanceUID',
  'RequestedSOPClassUID',
  'RequestedSOPInstanceUID',
  'MoveDestination',
  'MoveOriginatorApplicationEntityTitle',
  'ErrorComment',
] as const satisfies Keyword[];
const tagFields = ['OffendingElement', 'AttributeIdentifierList'] as const satisfies Keyword[];

export type CommandFields = { [K in (typeof numberFields)[number]]?: number } & {
  [K in (typeof textFields)[number]]?: string;
} & { [K in (typeof tagFields)[number]]?: readonly Tag[] };

export type Command = CommandFields & { CommandField: number };

export function encodeCommand(command: Command, hasDataSet: boolean): Uint8Array {
  const attributes: Record<string, Attributes[Keyword]> = {
    ...command,
    CommandDataSetType: hasDataSet ? 1 : NO_DATA_SET,
  };
  for (const key of textFields) {
    const value = command[key];
    if (value !== undefined) attributes[key] = { value, copied: true };
  }
  const body = encodeDataSet(attributes, ENCODING);
  return concatBytes([encodeDataSet({ CommandGroupLength: body.length }, ENCODING), body]);
}

function parse(bytes: Uint8Array): DataSet {
  try {
    return parseDataSet(memorySource(bytes), ENCODING);
  } catch (error) {
    throw error instanceof DamagedDicomError ? new ProtocolError('a command that cannot be parsed') : error;
  }
}

export function decodeCommand(bytes: Uint8Array): { command: Command; hasDataSet: boolean } {
  const dataSet = parse(bytes);
  const fields: CommandFields = {};
  for (const key of numberFields) if (dataSet.has(key)) fields[key] = dataSet.number(key);
  for (const key of textFields) if (dataSet.has(key)) fields[key] = dataSet.string(key);
  for (const key of tagFields) if (dataSet.has(key)) fields[key] = dataSet.numbers(key);
  const dataSetType = dataSet.number('CommandDataSetType');
  if (fields.CommandField === undefined || dataSetType === undefined)
    throw new ProtocolError('a command with no CommandField or CommandDataSetType');
  return {
    command: { ...fields, CommandField: fields.CommandField },
    hasDataSet: dataSetType !== NO_DATA_SET,
  };
}
