import type { PrinterStatus } from '#app/contract/print/printers';
import { printable } from '#main/dimse/ending';

export type Condition = Pick<PrinterStatus, 'state' | 'message'>;

/** PrinterStatusInfo (PS3.3 C.13.9.1). */
const causes: Record<string, string> = {
  'BAD RECEIVE MGZ': 'Its receive magazine has a fault',
  'BAD SUPPLY MGZ': 'Its supply magazine has a fault',
  CALIBRATING: 'It is calibrating',
  'CALIBRATION ERR': 'Its calibration failed, so the film may be poor',
  'CHECK CHEMISTRY': "Its processor's chemicals need checking",
  'CHECK SORTER': 'Its film sorter has a fault',
  'CHEMICALS EMPTY': 'Its processor is out of chemicals',
  'CHEMICALS LOW': 'Its processor is low on chemicals',
  'COVER OPEN': 'A cover, drawer or door is open',
  'ELEC CONFIG ERR': 'It is not set up for this job',
  'ELEC DOWN': 'Its electronics have a fault',
  'ELEC SW ERROR': 'Its software has a fault',
  'EXPOSURE FAILURE': 'Its exposure unit has failed',
  'FILM JAM': 'Film is jammed in it',
  'FILM TRANSP ERR': 'It cannot move the film',
  'FINISHER EMPTY': 'Its finisher is empty',
  'FINISHER ERROR': 'Its finisher has a fault',
  'FINISHER LOW': 'Its finisher is low on cells',
  'NO RECEIVE MGZ': 'It has no receive magazine',
  'NO RIBBON': 'Its ribbon needs replacing',
  'NO SUPPLY MGZ': 'It has no supply magazine',
  'CHECK PRINTER': 'It needs attention',
  'CHECK PROC': 'Its processor needs attention',
  'PRINTER DOWN': 'It is out of order',
  'PRINTER BUSY': 'It is busy',
  'PRINT BUFF FULL': 'Its memory is full',
  'PRINTER INIT': 'It is warming up',
  'PRINTER OFFLINE': 'It has been taken offline',
  'PROC DOWN': 'Its processor is out of order',
  'PROC INIT': 'Its processor is warming up',
  'PROC OVERFLOW FL': "Its processor's overflow tank is nearly full",
  'PROC OVERFLOW HI': "Its processor's overflow tank is full",
  QUEUED: 'The job is in its queue',
  'RECEIVER FULL': 'Its receive magazine is full',
  'REQ MED NOT INST': 'The medium that was asked for is not loaded',
  'REQ MED NOT AVAI': 'It cannot print on the medium that was asked for',
  'RIBBON ERROR': 'Its ribbon has a fault',
  'SUPPLY EMPTY': 'It is out of film',
  'SUPPLY LOW': 'It is low on film',
  UNKNOWN: 'It does not know the cause',
};

const media: Record<string, string> = { BLUE: 'blue film', CLR: 'clear film', PAPR: 'paper' };

function causeOf(info: string): string {
  if (info === '' || info === 'NORMAL') return '';
  const [, level, size, medium] = /^(EMPTY|LOW) (\w+)(?: (BLUE|CLR|PAPR))?$/.exec(info) ?? [];
  const supply =
    size && `It is ${level === 'LOW' ? 'low on' : 'out of'} ${size} ${media[medium ?? ''] ?? 'film'}`;
  return `${causes[info] ?? supply ?? `It says "${printable(info)}"`}.`;
}

const states: Record<string, [Condition['state'], string]> = {
  NORMAL: ['normal', 'The printer is ready.'],
  WARNING: ['warning', 'The printer has a warning.'],
  FAILURE: ['failure', 'The printer cannot print.'],
};

export function conditionOf(status: string, info: string): Condition {
  const [state, words] = states[status.toUpperCase()] ?? ['unknown', 'The printer does not tell its status.'];
  return { state, message: `${words} ${causeOf(info.toUpperCase())}`.trim() };
}

/** Of an N-EVENT-REPORT. */
export const conditionOfEvent = (type: number | undefined, info: string): Condition =>
  conditionOf(Object.keys(states)[(type ?? 0) - 1] ?? '', info);
