import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { sendObjects } from '#main/network/storage/send';
import { attempt, outgoing, peerWith } from '#main/network/testing/sending';
import { findOnWeb } from '#main/network/web/qido';
import { storeOnWeb } from '#main/network/web/stow';
import { fetchByWadoRs } from '#main/network/web/wado-rs';
import { fetchByWadoUri, renderByWadoUri } from '#main/network/web/wado-uri';
import { filesUnder } from '../support/data';
import { ctSlice, range, writeObjects } from '../support/objects';
import { startOrthanc, startStorescp } from '../support/peers';
import { RAMP_SIZE, RAMP_STUDY_UID, writeRamps } from '../support/samples';
import { temporaryFolder } from '../support/viewbox';

const folder = temporaryFolder();
const ramps = await writeRamps(join(folder, 'ramps'));
const signal = new AbortController().signal;

test('storescp that takes only implicit VR gets every compression decoded', async () => {
  await using scp = await startStorescp('+xi');
  const { kinds } = await attempt(
    sendObjects,
    peerWith({ port: scp.port }),
    await outgoing(ramps.map(({ path }) => path)),
  );
  expect(kinds).toEqual(ramps.map(() => 'sent'));
  expect(
    filesUnder(scp.folder)
      .map((path) => parseFile(readFileSync(path)))
      .map(({ transferSyntaxUid, dataSet }) => [transferSyntaxUid, dataSet.bytes('PixelData').length]),
  ).toEqual(ramps.map(() => [IMPLICIT_LITTLE_ENDIAN, RAMP_SIZE ** 2]));
});

describe('Orthanc’s DICOMweb', () => {
  // This Orthanc knows neither HTJ2K nor JPEG XL.
  const known = ramps.filter(({ name }) => !['htj2k', 'jpeg-xl'].includes(name));
  const studies = range(12).map((study) =>
    ctSlice(1, {
      study,
      SpecificCharacterSet: 'ISO_IR 192',
      PatientName: `Müller ${study}^Ann`,
      PatientID: `P${study}`,
      StudyDate: `202401${10 + study}`,
    }),
  );
  let orthanc, peer;
  beforeAll(async () => {
    orthanc = await startOrthanc({}, { dicomWeb: true, credentials: { user: 'ann', password: 'pass word' } });
    peer = peerWith({
      url: orthanc.url,
      wadoUrl: orthanc.wadoUrl,
      credentials: 'basic',
      user: 'ann',
      secret: 'pass word',
    });
    const objects = await outgoing([
      ...known.map(({ path }) => path),
      ...writeObjects(join(folder, 'studies'), studies),
    ]);
    const { deliveries, error } = await attempt(storeOnWeb, peer, objects);
    expect([deliveries.filter(({ kind }) => kind !== 'sent'), error]).toEqual([[], undefined]);
  });
  afterAll(() => orthanc?.[Symbol.asyncDispose]());

  const find = (level, keys, limit = 0) => findOnWeb(peer, { level, keys, limit, signal });
  async function fetched(fetch, target) {
    const files = [];
    await fetch(peer, target, {
      signal,
      receive: async (file) => void files.push(parseFile(await buffer(file))),
    });
    return files;
  }
  const essence = ({ transferSyntaxUid, dataSet }) =>
    `${transferSyntaxUid} ${Buffer.from(dataSet.bytes('PixelData')).toString('hex')}`;

  test('STOW-RS stored every object, and stores one that is converted on the way', async () => {
    expect((await orthanc.json('/statistics')).CountInstances).toBe(known.length + studies.length);
    const objects = await outgoing(
      writeObjects(join(folder, 'more'), [ctSlice(1, { study: 99 })], IMPLICIT_LITTLE_ENDIAN),
    );
    expect(
      (await attempt(storeOnWeb, { ...peer, node: { ...peer.node, sendAs: 'implicit' } }, objects)).kinds,
    ).toEqual(['sent']);
    expect((await fetched(fetchByWadoRs, { studyUid: '2.25.99' }))[0].transferSyntaxUid).toBe(
      EXPLICIT_LITTLE_ENDIAN,
    );
  });

  test('QIDO-RS matches wildcards, ranges and lists at each level', async () => {
    expect(
      await find('study', {
        PatientName: 'Müller 1*',
        StudyDate: '20240120-20240120',
        NumberOfStudyRelatedInstances: '',
        StudyDescription: '',
      }),
    ).toEqual({
      matches: [
        {
          PatientName: 'Müller 10^Ann',
          StudyDate: '20240120',
          NumberOfStudyRelatedInstances: '1',
          StudyDescription: 'Head',
        },
      ],
      incomplete: '',
    });
    expect((await find('study', { PatientName: 'müller 1^A*' })).matches).toEqual([
      { PatientName: 'Müller 1^Ann' },
    ]);
    expect((await find('study', { PatientName: 'Möller*' })).matches).toEqual([]);
    expect((await find('study', { StudyInstanceUID: '2.25.1\\2.25.2' })).matches).toHaveLength(2);
    expect((await find('study', { PatientID: 'P*' })).matches).toHaveLength(12);
    expect(await find('patient', { PatientID: 'P*' }, 5)).toMatchObject({
      matches: { length: 5 },
      incomplete: expect.stringContaining('more than 5'),
    });
    const series = await find('series', { StudyInstanceUID: RAMP_STUDY_UID, SeriesDescription: '' });
    expect(series.matches.map((match) => match.SeriesDescription).sort()).toEqual(
      known.map(({ name }) => name).sort(),
    );
    const keys = { StudyInstanceUID: '2.25.3', SeriesInstanceUID: '2.25.3.1', SOPInstanceUID: '', Rows: '' };
    expect((await find('instance', keys)).matches).toEqual([
      { ...keys, SOPInstanceUID: '2.25.3.1.1', Rows: '16' },
    ]);
  });

  test('WADO-RS brings a study as it is stored, or one series', async () => {
    const originals = known.map(({ path }) => essence(parseFile(readFileSync(path))));
    expect((await fetched(fetchByWadoRs, { studyUid: RAMP_STUDY_UID })).map(essence).sort()).toEqual(
      originals.toSorted(),
    );
    expect(
      (await fetched(fetchByWadoRs, { studyUid: RAMP_STUDY_UID, seriesUid: known[1].seriesUid })).map(
        essence,
      ),
    ).toEqual([originals[1]]);
    await expect(fetched(fetchByWadoRs, { studyUid: '1.2.3' })).rejects.toMatchObject({
      transient: false,
      status: 404,
    });
  });

  test('WADO-URI brings an object, and a picture of it', async () => {
    const target = { studyUid: '2.25.3', seriesUid: '2.25.3.1', instanceUid: '2.25.3.1.1' };
    expect((await fetched(fetchByWadoUri, target))[0].dataSet.string('PatientName')).toBe('Müller 3^Ann');
    const { type, bytes } = await renderByWadoUri(peer, target, signal);
    expect([type, bytes[0], bytes[1]]).toEqual(['image/jpeg', 0xff, 0xd8]);
  });

  test('a wrong password fails for good', async () => {
    const { kinds, error } = await attempt(
      storeOnWeb,
      { ...peer, secret: 'wrong' },
      await outgoing([known[0].path]),
    );
    expect([kinds, error.transient, error.status]).toEqual([[], false, 401]);
  });
});
