import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readMultipart } from './multipart';

async function* cut(text, sizes) {
  const bytes = Buffer.from(text, 'latin1');
  for (let at = 0, i = 0; at < bytes.length;) yield bytes.subarray(at, (at += sizes[i++ % sizes.length]));
}

async function read(text, sizes = [1000], found = []) {
  for await (const { body } of readMultipart(cut(text, sizes), 'bound'))
    found.push((await buffer(body)).toString('latin1'));
  return found;
}

const nearMisses = [
  '\r',
  '\n',
  '\r\n',
  '-',
  '--',
  '\r\n--boun',
  '\r\n--boundary',
  '\r\n--bound-x',
  '\r\n--bound x',
  'x--bound\r\n',
  '\xff\0',
];
const bodies = fc.array(
  fc.array(fc.constantFrom(...nearMisses), { maxLength: 12 }).map((pieces) => pieces.join('')),
  { maxLength: 4 },
);
const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
const headers = fc.constantFrom('', 'Content-Type: application/dicom\r\n', 'A: 1\r\nB: 2\r\n');
const frame = (parts, header, padding = '') =>
  `${parts.map((part) => `--bound${padding}\r\n${header}\r\n${part}\r\n`).join('')}--bound--`;

test('parts come back exactly, however the stream is cut and whatever they hold', async () => {
  const around = fc.constantFrom('', '\r\n', 'text\r\n');
  await fc.assert(
    fc.asyncProperty(
      bodies,
      sizes,
      headers,
      around,
      fc.constantFrom('', ' \t'),
      async (parts, cuts, header, extra, padding) => {
        expect(await read(extra + frame(parts, header, padding) + extra, cuts)).toEqual(parts);
      },
    ),
    { seed: 4, numRuns: 500 },
  );
});

test('a stream that is cut short always throws, and never gives a shortened part', async () => {
  await fc.assert(
    fc.asyncProperty(bodies, sizes, headers, fc.nat(), async (parts, cuts, header, end) => {
      const whole = frame(parts, header);
      const found = [];
      await expect(read(whole.slice(0, end % whole.length), cuts, found)).rejects.toMatchObject({
        transient: true,
      });
      expect(found).toEqual(parts.slice(0, found.length));
    }),
    { seed: 4, numRuns: 500 },
  );
});

test('headers are read, and an unread body is skipped', async () => {
  const types = [];
  for await (const part of readMultipart(
    cut(frame(['one', 'two'], 'CONTENT-Type: a/b;\r\n c=d\r\n'), [7]),
    'bound',
  ))
    types.push(part.headers.get('content-type'));
  expect(types).toEqual(['a/b; c=d', 'a/b; c=d']);
});

test('endless headers and a missing boundary are refused', async () => {
  await expect(read(`--bound\r\n${'A: b\r\n'.repeat(5000)}`)).rejects.toThrow(/headers of a part/);
  await expect(readMultipart(cut('', [1]), '').next()).rejects.toThrow(/boundary/);
});
