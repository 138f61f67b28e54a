import { randomBytes } from 'node:crypto';
import { Hl7Context } from '@medplum/core';
import { dateTimeOf } from '#app/objects/sr/write';
import { conditions, type Fault } from './fault';
import type { Segment } from './message';

/** An original-mode ACK in the sender's delimiters. Each character stands for one byte, as in `readHeader`. */
export function acknowledgement(header: Segment | undefined, text: string, fault?: Fault): string {
  const theirs = header?.raw.context;
  const context = theirs && /^[!-~]+$/.test(theirs.getMsh2()) ? theirs : new Hl7Context();
  const { fieldSeparator, componentSeparator, subcomponentSeparator, escapeCharacter } = context;
  const marks = context.getMsh1() + context.getMsh2();
  const escaped = (plain: string): string =>
    plain.replace(/[^]/g, (one) =>
      marks.includes(one)
        ? escapeCharacter + 'FSRET'[marks.indexOf(one)]! + escapeCharacter
        : /[ -~]/.test(one)
          ? one
          : '?',
    );
  const echo = (field: number): string =>
    (header?.raw.getField(field)?.toString() ?? '').replaceAll('\v', '').replaceAll('\x1c', '');
  const event = escaped(header?.value(9, 2) ?? '');
  const segments = [
    [
      ...['MSH', context.getMsh2(), echo(5), echo(6), echo(3), echo(4), dateTimeOf(new Date()), ''],
      event ? ['ACK', event, 'ACK'].join(componentSeparator) : 'ACK',
      ...[randomBytes(10).toString('hex'), echo(11) || 'P', echo(12) || escaped('2.5')],
      ...(echo(18) ? ['', '', '', '', '', echo(18)] : []),
    ],
    // MSA-3 holds 80 characters. ERR-8 has the whole reason.
    ['MSA', fault?.code ?? 'AA', echo(10), escaped(text.slice(0, 80))],
  ];
  if (fault) {
    const code = [fault.condition, conditions[fault.condition], 'HL70357'];
    const before25 = componentSeparator.repeat(3) + code.join(subcomponentSeparator);
    segments.push([
      'ERR',
      before25,
      '',
      code.join(componentSeparator),
      'E',
      '',
      '',
      '',
      escaped(text.slice(0, 250)),
    ]);
  }
  return segments.map((fields) => `${fields.join(fieldSeparator)}\r`).join('');
}
