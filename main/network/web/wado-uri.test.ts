import { expect, test } from 'vitest';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeFile } from '#app/dicom/write-file';
import { ctSlice } from '#main/library/testing/harness';
import { fetched, parts, reply, server, signal } from './testing/scripted-server';
import { fetchByWadoUri, renderByWadoUri } from './wado-uri';

const common = { site: '1', requestType: 'WADO', studyUID: '1.1', seriesUID: '1.2', objectUID: '1.3' };

test('each parameter goes only with the kind of request that takes it', async () => {
  const { peer, requests } = await server((response, { query }) =>
    reply(response, 200, query.contentType, 'bytes'),
  );
  const node = peer({ wadoContentType: 'image/png', wadoTransferSyntax: IMPLICIT_LITTLE_ENDIAN });
  expect((await fetched(fetchByWadoUri, node)).files.map(String)).toEqual(['bytes']);
  const wanted = { studyUid: '1.1', seriesUid: '1.2', instanceUid: '1.3', frame: 2, rows: 3, columns: 4 };
  expect((await renderByWadoUri(node, wanted, signal)).type).toBe('image/png');
  expect(requests.map(({ query }) => query)).toEqual([
    { ...common, contentType: 'application/dicom', transferSyntax: IMPLICIT_LITTLE_ENDIAN },
    { ...common, contentType: 'image/png', frameNumber: '2', rows: '3', columns: '4' },
  ]);
});

const object = ctSlice(1, { NumberOfFrames: 2, PixelData: undefined });
const frames = [Buffer.alloc(512, 1), Buffer.alloc(512, 2)];
const extended = async (frame, header = '') => {
  const { peer, requests } = await server((response, { number }) =>
    reply(
      response,
      200,
      'multipart/mixed; boundary="b/1"',
      number === 1 ? parts([encodeFile(object), frames[0]]) : parts([frame], header),
    ),
  );
  return { requests, ...(await fetched(fetchByWadoUri, peer({ wadoExtension: true }))) };
};

test('the extension joins a header and its frames into a file', async () => {
  const { files, requests } = await extended(frames[1]);
  expect(files[0].equals(encodeFile({ ...object, PixelData: Buffer.concat(frames) }))).toBe(true);
  const base = {
    ...common,
    useOrig: 'true',
    contentType: 'multipart/mixed',
    'image.contentType': 'image/orig',
  };
  expect(requests.map(({ query }) => query)).toEqual([
    { ...base, multipart: 'dicomHeader,image' },
    { ...base, multipart: 'image', frameNumber: '2', rows: '16', columns: '16' },
  ]);
});

test('a frame of the wrong size, or a rendered one, is never taken for the pixels', async () => {
  expect((await extended(Buffer.alloc(256))).error.message).toMatch(
    /256 bytes, where the header calls for 512/,
  );
  expect((await extended(frames[1], 'Content-Type: image/jpeg\r\n')).error.message).toMatch(
    /in place of the original pixels/,
  );
});
