import { once } from 'node:events';
import { connect } from 'node:net';

/** A segment from its fields by number: `segment('PID', { 3: 'A-1' })`. */
export function segment(name: string, fields: Record<number, string | undefined>) {
  const first = name === 'MSH' ? 2 : 1;
  const last = Math.max(...Object.keys(fields).map(Number));
  return [name, ...Array.from({ length: last - first + 1 }, (_, i) => fields[first + i] ?? '')].join('|');
}

let sent = 0;

/** A message with a control ID of its own. `type` is such as `ORM^O01`. */
export function message(type: string, segments: string[], header = {}) {
  const fields = {
    2: '^~\\&',
    3: 'RIS',
    4: 'CLINIC',
    7: '20240131090000',
    9: type,
    10: `M${process.pid}-${++sent}`,
    11: 'P',
    12: '2.3.1',
  };
  return [segment('MSH', { ...fields, ...header }), ...segments].join('\r') + '\r';
}

/** By default the patient of `ctSlice`. */
export const pid = (fields = {}) =>
  segment('PID', { 3: 'A-1', 5: 'Test^Alpha', 7: '19700203', 8: 'F', ...fields });
export const pv1 = (fields = {}) => segment('PV1', { 2: 'O', 19: 'V1', ...fields });

/** The order for study `n` of `ctSlice`. Each option holds fields of its segment. */
export function order(
  n: number,
  { PID = {}, PV1 = {}, ORC = {}, OBR = {}, MSH = {}, more = [segment('ZDS', { 1: `2.25.${n}` })] } = {},
) {
  const segments = [
    pid(PID),
    pv1(PV1),
    segment('ORC', { 1: 'NW', 2: `PL${n}`, 3: `FL${n}`, 7: '^^^202401311015^^R', ...ORC }),
    segment('OBR', {
      4: 'CTHEAD^CT head^LOCAL',
      18: `ACC${n}`,
      19: `RP${n}`,
      20: `SPS${n}`,
      24: 'CT',
      ...OBR,
    }),
  ];
  return message('ORM^O01', [...segments, ...more], MSH);
}

/** A final result for study `n`. Each observation holds the fields of an OBX. */
export function result(n: number, observations: object[], { MSH = {}, PID = {}, OBR = {} } = {}) {
  return message(
    'ORU^R01',
    [
      pid(PID),
      segment('OBR', { 18: `ACC${n}`, 22: '202401311200', 25: 'F', 32: '7&Reader&Test', ...OBR }),
      ...observations.map((fields, i) => segment('OBX', { 1: String(i + 1), 2: 'TX', ...fields })),
    ],
    MSH,
  );
}

/** Sends messages over one loopback connection, each after the last one's answer. Text goes as Latin-1. */
export async function sendHl7(port: number, ...messages: (string | Uint8Array)[]) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  const chunks = socket[Symbol.asyncIterator]();
  const acks: { code: string; controlId: string; text: string }[] = [];
  try {
    for (const one of messages) {
      socket.write(
        Buffer.concat([
          Buffer.of(0x0b),
          typeof one === 'string' ? Buffer.from(one, 'latin1') : one,
          Buffer.of(0x1c, 0x0d),
        ]),
      );
      let text = '';
      while (!text.endsWith('\x1c\r')) {
        const { done, value } = await chunks.next();
        if (done) throw new Error('The connection closed with no acknowledgement.');
        text += value;
      }
      const [, code, controlId] = text.split('\r')[1].split(text[4]);
      acks.push({ code, controlId, text: text.slice(1, -2) });
    }
  } finally {
    socket.destroy();
  }
  return acks;
}

/** The HL7 port that a running `serve --hl7-port 0` reports. */
export async function hl7PortOf({ child, output }) {
  for (;;) {
    const match = /HL7 is on port (\d+) /.exec(output.stderr);
    if (match) return Number(match[1]);
    await once(child.stderr, 'data');
  }
}
