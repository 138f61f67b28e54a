import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { concatBytes } from '#app/dicom/byte-source';
import { tagOf } from '#app/dicom/dictionary';
import { parseFile, readFileHeader } from '#app/dicom/parse-file';
import { hex } from '#app/dicom/testing/bytes';
import * as syntaxes from '#app/dicom/transfer-syntaxes';
import { encodeHeader } from '#app/dicom/write-data-set';
import { encodeFileHeader } from '#app/dicom/write-file';
import { imageFile, RGB, words } from '#app/imaging/testing/images';
import { revisionOf } from '#main/base/files/revision';
import { explain } from '#main/base/files/system-errors';
import { Pictures } from '#main/codecs/pictures/pictures';
import { serveFrames } from '#main/core/frame-server';
import { decodeFrame } from '#native/codecs/decode-frame';
import { parsePlain } from '../renderer/pixels/reading/parse-plain';
import { readOrder } from '../renderer/pixels/reading/read-order';
import { filesUnder, hasSharedData, sharedData } from './support/data';

const PAGE = 'viewbox://app';
const folder = mkdtempSync(join(tmpdir(), 'viewbox-stream-'));
const pictures = new Pictures();

const paths = [];
/** A UID here is an index into `paths`. Every file is offered whole, so that the page's parser meets them all. */
const placeOf = ({ uid }) => ({ path: paths[uid], whole: true, revision: undefined });
let locate = async (objects) => objects.map(placeOf);
const server = await serveFrames(PAGE, (objects) => locate(objects));
server.admit('token');
const address = `${server.origin}/token`;

// A browser adds this header by itself.
const plainFetch = globalThis.fetch;
globalThis.fetch = (url, options) => plainFetch(url, { ...options, headers: { Origin: PAGE } });

afterAll(async () => {
  globalThis.fetch = plainFetch;
  server.close();
  await pictures.close();
  rmSync(folder, { recursive: true });
});

const refTo = (path, frame = 1) => ({ source: 'library', uid: String(paths.push(path) - 1), frame });
const order = (frames, urgent = false) =>
  Array.fromAsync(readOrder(address, { urgent, frames }, decodeFrame));

function written(bytes) {
  const path = join(folder, `${paths.length}-${Math.random()}.dcm`);
  writeFileSync(path, bytes);
  return path;
}

/** Whether dicom-parser read it. Either way, the page must get the very frame or sentence that the engine does. */
async function compare(path, frame = 1) {
  const expected = await pictures.frame(path, frame).catch(explain);
  const ref = refTo(path, frame);
  // The second frame is read into the buffer that the first came in, and must not spoil it.
  const [whole, scanned] = await order([ref, { ...ref, scanned: true }]);
  for (const outcome of whole.kind === 'odd' ? [scanned] : [whole, scanned]) {
    const found = outcome.frame ?? outcome.message;
    if (!isDeepStrictEqual(found, expected)) expect(found, path).toStrictEqual(expected);
    if (outcome.frame) expect(found.pixels.buffer).toBeInstanceOf(SharedArrayBuffer);
  }
  return whole.kind !== 'odd';
}

const outline = ({ elements, encoding }) => ({
  encoding: [encoding.explicitVr, encoding.littleEndian],
  elements: elements.map(({ items, ...rest }) => ({ ...rest, items: items?.map(outline) })),
});
const outlineOf = ({ meta, dataSet, transferSyntaxUid }) => [
  transferSyntaxUid,
  outline(meta),
  outline(dataSet),
];

const VALUES = [1, 2, 3, 4, 500, 6];
const RICH = {
  PatientName: 'Müller^Jörg',
  SpecificCharacterSet: 'ISO_IR 192',
  PixelPaddingValue: 1,
  ReferencedImageSequence: [
    { ReferencedSOPInstanceUID: '1.2', PurposeOfReferenceCodeSequence: [{}, { CodeValue: 'A' }] },
  ],
  VOILUTSequence: [{ LUTDescriptor: [3, 0, 16], LUTData: words([0, 9, 65_535]) }],
};
const { IMPLICIT_LITTLE_ENDIAN: IMPLICIT, EXPLICIT_LITTLE_ENDIAN: EXPLICIT } = syntaxes;
const bodyOf = (file) =>
  file.subarray(readFileHeader({ length: file.length, read: (at, n) => file.subarray(at, at + n) }).offset);
const under = (transferSyntaxUid, body) =>
  concatBytes([encodeFileHeader({ sopClassUid: '1.2', sopInstanceUid: '1.3', transferSyntaxUid }), body]);

/** With these bytes between the attributes and the pixels. */
const withElement = (syntax, text) =>
  concatBytes([
    imageFile(VALUES, { PixelData: undefined }, syntax),
    hex(text),
    encodeHeader(tagOf('PixelData'), 'OW', 12, syntaxes.findTransferSyntax(syntax)),
    words(VALUES).value,
  ]);
const OPEN_ITEMS = 'ffffffff feff00e0 ffffffff 08000001 02000000 4120 feff0de0 00000000 feffdde0 00000000';

const plain = {
  explicit: imageFile(VALUES, RICH),
  implicit: imageFile(VALUES, RICH, IMPLICIT),
  colour: imageFile(
    VALUES.map((n) => n & 255),
    RGB,
  ),
  encapsulated: imageFile(VALUES, { PixelData: { fragments: [words(VALUES).value] } }, `${IMPLICIT}.1.98`),
  'a private sequence of no length': withElement(IMPLICIT, `29001010 ${OPEN_ITEMS}`),
  'a private sequence of known length': withElement(
    IMPLICIT,
    '29001010 12000000 feff00e0 0a000000 08000001 02000000 4120',
  ),
  'a sequence as UN': withElement(EXPLICIT, `29001010 554e0000 ${OPEN_ITEMS}`),
  'too few pixels': imageFile(VALUES, { Rows: 2, Columns: 6 }),
  'a damaged stream': imageFile(
    VALUES,
    { PixelData: { fragments: [new Uint8Array(8)] } },
    `${IMPLICIT}.4.80`,
  ),
};
const odd = {
  'big-endian': imageFile(VALUES, RICH, syntaxes.EXPLICIT_BIG_ENDIAN),
  deflated: under(syntaxes.DEFLATED_LITTLE_ENDIAN, deflateRawSync(bodyOf(plain.explicit))),
  headerless: bodyOf(plain.implicit),
  mislabelled: under(EXPLICIT, bodyOf(plain.implicit)),
  truncated: plain.implicit.subarray(0, -3),
  padded: concatBytes([plain.explicit, new Uint8Array(64)]),
  'with a repeated element': withElement(EXPLICIT, '28001100 5553 0200 0300'),
  'with a 64-bit value': withElement(EXPLICIT, '29001010 5556 0000 08000000 0100000000000000'),
  empty: new Uint8Array(0),
};

describe('the page gets the frame or the sentence that the engine does', () => {
  test.each(Object.keys(plain))('through dicom-parser: %s', async (name) =>
    expect(await compare(written(plain[name]))).toBe(true),
  );

  test.each(Object.keys(odd))('through the scanner: %s', async (name) =>
    expect(await compare(written(odd[name]))).toBe(false),
  );

  test('for a missing file, a folder and a frame past the last', async () => {
    await compare(join(folder, 'gone.dcm'));
    await compare(folder);
    await compare(written(plain.explicit), 2);
  });

  test('whatever dicom-parser is trusted with, the scanner reads alike', () => {
    const change = fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 2, 8, 0xe0, 0xfe, 0xff), fc.nat(255)));
    let trusted = 0;
    const holds = (file, changes) => {
      const bytes = file.slice();
      for (const [at, value] of changes) bytes[132 + (at % (bytes.length - 132))] = value;
      const found = parsePlain(bytes);
      if (found) trusted++;
      return !found || isDeepStrictEqual(outlineOf(found), outlineOf(parseFile(bytes)));
    };
    fc.assert(
      fc.property(fc.constantFrom(...Object.values(plain)), fc.array(change, { maxLength: 3 }), holds),
      {
        seed: 17,
        numRuns: 10_000,
      },
    );
    expect(trusted).toBeGreaterThan(2000);
  });

  test.skipIf(!hasSharedData)('for every real file', async () => {
    const all = filesUnder(sharedData);
    let trusted = 0;
    for (const path of all) {
      if (!(await compare(path))) continue;
      const bytes = new Uint8Array(readFileSync(path));
      const found = parsePlain(bytes);
      if (found) expect(isDeepStrictEqual(outlineOf(found), outlineOf(parseFile(bytes))), path).toBe(true);
      trusted++;
    }
    expect(trusted / all.length).toBeGreaterThan(0.8);
  });
});

describe('the server', () => {
  const statusOf = (
    path,
    headers,
    {
      method = 'POST',
      body = JSON.stringify({ urgent: true, frames: [refTo(written(plain.explicit))] }),
    } = {},
  ) =>
    new Promise((resolve, reject) =>
      request(server.origin + path, { method, headers, agent: false }, (response) =>
        resolve(response.resume().statusCode),
      )
        .on('error', reject)
        .end(body),
    );

  test('answers only its page, under its own name and a token that is still good', async () => {
    const own = { Origin: PAGE };
    server.admit('second');
    expect(await statusOf('/second', own)).toBe(200);
    server.revoke('second');
    expect([
      await statusOf('/second', own),
      await statusOf('/', own),
      await statusOf('/token', {}),
      await statusOf('/token', { Origin: 'https://example.org' }),
      await statusOf('/token', { ...own, Host: 'example.org' }),
    ]).toEqual([403, 403, 403, 403, 403]);
  });

  test('refuses what is no order', async () => {
    const ask = (options) => statusOf('/token', { Origin: PAGE }, options);
    expect([
      await ask({ method: 'GET', body: '' }),
      await ask({ body: '{' }),
      await ask({ body: JSON.stringify({ urgent: true, frames: [{ path: folder }] }) }),
    ]).toEqual([405, 400, 400]);
  });

  test('passes on the engine’s refusal, and asks again for a file that has changed', async ({
    onTestFinished,
  }) => {
    const usual = locate;
    onTestFinished(() => void (locate = usual));
    const ref = refTo(written(plain.explicit));
    const refusal = { failure: 'refused', message: 'Sign in first.' };
    const answers = [{ ...placeOf(ref), revision: `not ${revisionOf(paths[ref.uid])}` }, refusal];
    locate = async () => [answers.shift()];
    expect(await order([ref])).toEqual([{ kind: 'failure', ...refusal }]);
  });

  test('a file that fails while it is sent costs none of the frames before it', async () => {
    const path = written(new Uint8Array(30e6));
    const outcomes = readOrder(
      address,
      { urgent: false, frames: [refTo(written(plain.explicit)), refTo(path)] },
      decodeFrame,
    );
    expect((await outcomes.next()).value.kind).toBe('frame');
    truncateSync(path, 0);
    await expect(outcomes.next()).rejects.toThrow('ended early');
  });

  test('sends one frame of a 2 GB object without the rest', async () => {
    const [frames, frameBytes] = [4000, 512 * 512 * 2];
    const head = concatBytes([
      imageFile([0], { Rows: 512, Columns: 512, NumberOfFrames: frames, PixelData: undefined }),
      encodeHeader(tagOf('PixelData'), 'OW', frames * frameBytes, syntaxes.findTransferSyntax(EXPLICIT)),
    ]);
    const path = written(head);
    truncateSync(path, head.length + frames * frameBytes - 2);
    writeFileSync(path, Uint8Array.of(7, 0), { flag: 'a' });
    const [{ frame }] = await order([refTo(path, frames)], true);
    expect([frame.frameNumber, frame.pixels.length, frame.pixels.at(-1)]).toEqual([frames, 512 * 512, 7]);
  });

  test('answers an urgent order while another is held up, and breaks that off with its token', async () => {
    const large = refTo(
      written(imageFile([0], { Rows: 2048, Columns: 2048, PixelData: words(new Uint16Array(2 ** 22)) })),
    );
    server.admit('third');
    const ahead = readOrder(
      `${server.origin}/third`,
      { urgent: false, frames: Array(64).fill(large) },
      decodeFrame,
    );
    await ahead.next();
    expect(await order([refTo(written(plain.explicit))], true)).toMatchObject([{ kind: 'frame' }]);
    server.revoke('third');
    await expect(Array.fromAsync(ahead)).rejects.toThrow();
  });
});
