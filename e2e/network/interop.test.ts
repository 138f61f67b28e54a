import { createHash, randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { memorySource } from '#app/dicom/byte-source';
import { readFileHeader } from '#app/dicom/parse-file';
import { storageClasses, VERIFICATION } from '#app/dicom/sop-classes';
import { EXPLICIT_LITTLE_ENDIAN, findTransferSyntax, transferSyntaxes } from '#app/dicom/transfer-syntaxes';
import { createUid } from '#app/dicom/uid';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { encodeFileHeader } from '#app/dicom/write-file';
import { requestAssociation } from '#main/dimse/testing/dial';
import { CT, inExplicit, link } from '#main/dimse/testing/scripted-peer';
import { echo } from '#main/network/testing/echo';
import { proposalsFor, sendableFile, sendObject } from '#main/network/testing/send-as-is';
import { gather, startStation } from '#main/network/testing/station';
import { filesUnder, hasSharedData, sharedData } from '../support/data';
import { echoscu, LOOPBACK, runTool, startOrthanc, startStorescp, storescu } from '../support/peers';

const folder = mkdtempSync(join(tmpdir(), 'viewbox-network-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** DCMTK 3.6.7 and Orthanc 1.10 predate these, so they are tested between our own two ends. */
const isRecent = ({ codec }) => ['htj2k', 'jpeg-xl', 'uncompressed', 'deflate'].includes(codec);
const knownSyntaxes = transferSyntaxes.filter((syntax) => !isRecent(syntax));

/** The network never looks inside pixel data, so random bytes stand in for every codec's. */
function writeObject(sopClassUid = CT, transferSyntaxUid = EXPLICIT_LITTLE_ENDIAN, length = 512) {
  const syntax = findTransferSyntax(transferSyntaxUid);
  const sopInstanceUid = createUid();
  const plain = encodeDataSet(
    {
      SOPClassUID: sopClassUid,
      SOPInstanceUID: sopInstanceUid,
      PatientID: 'NETWORK',
      StudyInstanceUID: '1.2.3',
      SeriesInstanceUID: '1.2.3.4',
      [0x00090010]: { vr: 'LO', value: 'ACME' },
      [0x00091001]: { vr: 'OB', value: Uint8Array.of(1, 2, 3, 4) },
      PixelData:
        syntax.codec === 'native'
          ? { vr: 'OW', value: randomBytes(length) }
          : { fragments: [randomBytes(length)] },
    },
    syntax,
  );
  const path = join(folder, `${sopInstanceUid}.dcm`);
  writeFileSync(
    path,
    Buffer.concat([
      encodeFileHeader({ sopClassUid, sopInstanceUid, transferSyntaxUid }),
      syntax.deflated ? deflateRawSync(plain) : plain,
    ]),
  );
  return path;
}

function fingerprint({ sopInstanceUid, transferSyntaxUid }, bytes) {
  // Peers deflate afresh.
  const plain = findTransferSyntax(transferSyntaxUid).deflated ? inflateRawSync(bytes) : bytes;
  return `${sopInstanceUid} ${transferSyntaxUid} ${createHash('sha1').update(plain).digest('hex')}`;
}

function ofFile(bytes) {
  const { meta, offset } = readFileHeader(memorySource(bytes));
  const identity = {
    sopInstanceUid: meta.string('MediaStorageSOPInstanceUID'),
    transferSyntaxUid: meta.string('TransferSyntaxUID'),
  };
  return fingerprint(identity, bytes.subarray(offset));
}

const ofFiles = (paths) => paths.map((path) => ofFile(readFileSync(path))).sort();
const ofStation = ({ objects }) => objects.map((object) => fingerprint(object, object.bytes)).sort();

/** Options that make a DCMTK tool use exactly these contexts. */
function exactly(proposals) {
  const profile = join(folder, `${createUid()}.cfg`);
  const lines = [
    '[[TransferSyntaxes]]',
    ...proposals.flatMap(({ transferSyntaxes }, i) => [
      `[S${i}]`,
      ...transferSyntaxes.map((uid, n) => `TransferSyntax${n + 1} = ${uid}`),
    ]),
    '[[PresentationContexts]]\n[Contexts]',
    ...proposals.map(({ abstractSyntax }, i) => `PresentationContext${i + 1} = ${abstractSyntax}\\S${i}`),
    '[[Profiles]]\n[Exact]\nPresentationContexts = Contexts\n',
  ];
  writeFileSync(profile, lines.join('\n'));
  return ['-xf', profile, 'Exact'];
}

async function storeAsIs(port, paths) {
  return storescu(port, paths, ...exactly(proposalsFor(await Promise.all(paths.map(sendableFile)))));
}

const call = (calledAeTitle) => ({ calledAeTitle, callingAeTitle: 'VIEWBOX', link: link() });

async function send(address, paths, calledAeTitle = 'PEER') {
  const objects = await Promise.all(paths.map(sendableFile));
  const association = await requestAssociation(address, {
    ...call(calledAeTitle),
    proposals: proposalsFor(objects),
  });
  for (const object of objects) expect((await sendObject(association, object)).status).toBe(0);
  expect((await association.release()).kind).toBe('released');
}

const fine = { status: 0, output: '' };

describe('DCMTK as sender', () => {
  test('echoscu is answered, and understands a rejection', async () => {
    const station = await startStation();
    expect(await echoscu(station.port, '--repeat', '3', '-ppc', '128', '-pts', '38')).toEqual(fine);
    expect(station.notices).toEqual([]);
    expect((await echoscu(station.port, '-aec', 'OTHER')).output).toMatch(
      /Rejected Permanent.*Called AE Title Not Recognized/s,
    );
    await echoscu(station.port, '--abort');
    await expect
      .poll(() => station.notices.at(-1), { timeout: 20_000 })
      .toContain('It aborted the association');
  });

  test('every class arrives byte for byte', async () => {
    const station = await startStation();
    const paths = storageClasses.map(({ uid }) => writeObject(uid));
    for (let i = 0; i < paths.length; i += 128)
      expect(await storeAsIs(station.port, paths.slice(i, i + 128))).toEqual(fine);
    expect(ofStation(station)).toEqual(ofFiles(paths));
  });

  test('every syntax arrives byte for byte, in small PDUs and in large', async () => {
    const paths = knownSyntaxes.map(({ uid }) => writeObject(CT, uid, 300_000));
    for (const maxPduLength of [4096, 131_072]) {
      const station = await startStation({ network: { maxPduLength } });
      expect(await storeAsIs(station.port, paths)).toEqual(fine);
      expect(ofStation(station)).toEqual(ofFiles(paths));
    }
  });

  test('32 senders at once all get through', async () => {
    const { promise: allIn, resolve } = Promise.withResolvers();
    const sums = [];
    const receive = async (announcement, data) => {
      if (station.opened === 32) resolve();
      await allIn;
      sums.push(fingerprint(announcement, await gather(data)));
      return { kind: 'stored', uid: announcement.sopInstanceUid, studyUid: '1.2.3' };
    };
    const station = await startStation({ receive });
    const paths = Array.from({ length: 32 }, () => writeObject(CT, undefined, 2_000_000));
    expect(await Promise.all(paths.map((path) => storescu(station.port, [path], '-R')))).toEqual(
      Array(32).fill(fine),
    );
    expect(sums.sort()).toEqual(ofFiles(paths));
  });

  test('storescu reads a failure with its comment and element', async () => {
    const outcome = {
      kind: 'rejected',
      cause: 'invalid',
      reason: 'It has no study UID.',
      offending: [0x0020000d],
    };
    const station = await startStation({ receive: async (_, data) => (await gather(data), outcome) });
    const { output } = await storescu(station.port, [writeObject()], '-R', '-d');
    expect(output).toMatch(
      /0xa900.*\(0000,0901\) AT \(0020,000d\).*\(0000,0902\) LO \[It has no study UID\.\]/s,
    );
  });

  test.skipIf(!hasSharedData)('storescu -xt delivers a real JPEG-LS series as it is', async () => {
    const station = await startStation();
    const series = join(sharedData, 'series/ct-head-phantom-140');
    expect((await storescu(station.port, [series], '-xt', '+sd')).status).toBe(0);
    expect(station.objects.map(({ transferSyntaxUid }) => transferSyntaxUid)).toEqual(
      Array(140).fill('1.2.840.10008.1.2.4.80'),
    );
  });

  test('dcmsend is served too', async () => {
    const station = await startStation();
    const paths = [writeObject(), writeObject('1.2.840.10008.5.1.4.1.1.88.11')];
    expect((await runTool('dcmsend', '-aec', 'VIEWBOX', LOOPBACK, station.port, ...paths)).status).toBe(0);
    expect(ofStation(station)).toEqual(ofFiles(paths));
  });
});

describe('DCMTK as receiver', () => {
  test('storescp answers an echo, and gets every syntax byte for byte in its own PDU size', async () => {
    const uids = knownSyntaxes.map(({ uid }) => uid);
    const contexts = [inExplicit(VERIFICATION), { abstractSyntax: CT, transferSyntaxes: uids }];
    await using peer = await startStorescp(...exactly(contexts), '+B', '-pdu', '4096');
    expect(await echo(peer, call('PEER'))).toBe(0);
    const paths = uids.map((uid) => writeObject(CT, uid, 1_000_000));
    await send(peer, paths);
    expect(ofFiles(filesUnder(peer.folder))).toEqual(ofFiles(paths));
  });

  test.each([
    ['--refuse', 'It rejected the association (permanent): no reason was given.'],
    ['--abort-during', /It aborted the association|The connection was lost/],
  ])('storescp %s is put in words', async (option, words) => {
    await using peer = await startStorescp(option);
    await expect(send(peer, [writeObject()])).rejects.toThrow(words);
  });
});

test('Orthanc answers an echo, takes every syntax, and sends each back unchanged', async () => {
  const station = await startStation();
  await using orthanc = await startOrthanc({
    DicomModalities: { viewbox: ['VIEWBOX', LOOPBACK, station.port] },
  });
  expect(await echo(orthanc, call('ORTHANC'))).toBe(0);
  await orthanc.http('/modalities/viewbox/echo', {});

  // Orthanc 1.10 cuts this object short when it saves it deflated, also when storescu is the sender.
  const paths = knownSyntaxes
    .filter(({ deflated }) => !deflated)
    .map(({ uid }) => writeObject(CT, uid, 200_000));
  await send(orthanc, paths, 'ORTHANC');
  const ids = await orthanc.json('/instances');
  const kept = await Promise.all(
    ids.map(async (id) => (await orthanc.http(`/instances/${id}/file`)).bytes()),
  );
  expect(kept.map(ofFile).sort()).toEqual(ofFiles(paths));

  await orthanc.http('/modalities/viewbox/store', ids);
  expect(ofStation(station)).toEqual(ofFiles(paths));
  expect(station.notices).toEqual([]);
});

test('HTJ2K and JPEG XL pass between our own two ends', async () => {
  const station = await startStation();
  const paths = transferSyntaxes.filter(isRecent).map(({ uid }) => writeObject(CT, uid));
  await send({ host: LOOPBACK, port: station.port }, paths, 'VIEWBOX');
  expect(ofStation(station)).toEqual(ofFiles(paths));
});
