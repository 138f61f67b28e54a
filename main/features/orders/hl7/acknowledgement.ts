import { randomBytes } from 'node:crypto';
import { dateTimeOf } from '#app/objects/sr/write';
import { conditions, type Fault } from './fault';
import type { Segment } from './message';

/** HL7 table 0155. */
const isWanted = (when: string, isError: boolean): boolean => ['AL', isError ? 'ER' : 'SU'].includes(when);

/** An ACK's text keeps to ASCII, which every character set of HL7 holds. */
const inAscii = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/\p{Pd}/gu, '-')
    .replace(/\s/g, ' ');

/** The ACKs that a message is owed: one in original mode, and in enhanced mode those that MSH-15 and MSH-16 ask for. */
export function acknowledgements(header: Segment | undefined, text: string, fault?: Fault): string[] {
  const [accept = '', application = ''] = [15, 16].map((field) => header?.value(field).toUpperCase());
  const code = fault?.code ?? 'AA';
  if (![accept, application].some((when) => /^(AL|NE|ER|SU)$/.test(when)))
    return [acknowledgement(header, code, text, fault)];
  const tellsOutcome = isWanted(application, !!fault);
  // A sender that hears only of acceptance must not take a refused message for delivered.
  const isAccepted = !fault || (code === 'AE' && tellsOutcome);
  const commit = isAccepted ? 'CA' : code === 'AR' && fault!.condition !== 207 ? 'CR' : 'CE';
  const acks = isWanted(accept, !isAccepted)
    ? [acknowledgement(header, commit, isAccepted && fault ? '' : text, isAccepted ? undefined : fault, true)]
    : [];
  if (tellsOutcome && (isAccepted || acks.length === 0))
    acks.push(acknowledgement(header, code, text, fault, true));
  return acks;
}

/** In the sender's delimiters. Each character stands for one byte, as in `readHeader`. */
function acknowledgement(
  header: Segment | undefined,
  code: string,
  text: string,
  fault?: Fault,
  isEnhanced = false,
): string {
  const theirs = header?.delimiters.join('') ?? '';
  const marks = /^[!-~]+$/.test(theirs) ? theirs : '|^~\\&';
  const [fieldSeparator, componentSeparator = '', , escapeCharacter = '', subcomponentSeparator] = marks;
  const escaped = (plain: string): string =>
    plain.replace(/[^]/g, (one) =>
      marks.includes(one)
        ? escapeCharacter + 'FSRET'[marks.indexOf(one)]! + escapeCharacter
        : /[ -~]/.test(one)
          ? one
          : '?',
    );
  const echo = (field: number): string =>
    (header?.raw(field) ?? '').replaceAll('\v', '').replaceAll('\x1c', '');
  const event = escaped(header?.value(9, 2) ?? '');
  const segments = [
    [
      ...['MSH', marks.slice(1), echo(5), echo(6), echo(3), echo(4), dateTimeOf(new Date()), ''],
      event ? ['ACK', event, 'ACK'].join(componentSeparator) : 'ACK',
      ...[randomBytes(10).toString('hex'), echo(11) || 'P', echo(12) || escaped('2.5')],
      // An ACK asks for none in turn.
      ...(isEnhanced || echo(18) ? ['', '', ...Array<string>(2).fill(isEnhanced ? 'NE' : '')] : []),
      ...(echo(18) ? ['', echo(18)] : []),
    ],
    // MSA-3 holds 80 characters. ERR-8 has the whole reason.
    ['MSA', code, echo(10), escaped(inAscii(text).slice(0, 80))],
  ];
  if (fault) {
    const condition = [fault.condition, conditions[fault.condition], 'HL70357'];
    const before25 = componentSeparator.repeat(3) + condition.join(subcomponentSeparator);
    segments.push([
      'ERR',
      before25,
      '',
      condition.join(componentSeparator),
      'E',
      '',
      '',
      '',
      escaped(inAscii(text).slice(0, 250)),
    ]);
  }
  return segments.map((fields) => `${fields.join(fieldSeparator)}\r`).join('');
}
