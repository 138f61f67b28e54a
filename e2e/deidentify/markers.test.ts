import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tagOf } from '#app/dicom/dictionary';
import { planted } from '#main/features/deidentify/testing/markers';
import { exported, judge, unpack } from '../media/judges';
import { filesUnder } from '../support/data';
import { ctSlice, writeObjects } from '../support/objects';
import { startStorescp } from '../support/peers';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox';

/** The stock profile shifts dates by whole days, so times of day stay. */
const MARKERS = /MARKER|1\.9\.8\.7\.424242|\b424242\b|20170319|Mar 19, 2017|077Y|\b77 y/;
const TITLE = [{ CodeValue: '18748-4', CodingSchemeDesignator: 'LN', CodeMeaning: 'Report' }];

/** A folder with an image, a report and a PDF, each marked in every listed attribute and again one level down. */
function markedStudy() {
  const byTag = (attributes) =>
    Object.fromEntries(Object.entries(attributes).map(([keyword, value]) => [tagOf(keyword), value]));
  const object = (series, own) => ({
    ...byTag(ctSlice(1, { series })),
    ...planted(),
    ...byTag({
      SeriesInstanceUID: `1.9.8.7.424242.${series}`,
      SOPInstanceUID: `1.9.8.7.424242.${series}.1`,
      AnatomicRegionSequence: [planted()],
      ...own,
    }),
  });
  const document = (end, own) => ({
    SOPClassUID: `1.2.840.10008.5.1.4.1.1.${end}`,
    PixelData: undefined,
    ConceptNameCodeSequence: TITLE,
    ...own,
  });
  const folder = join(temporaryFolder(), 'MARKER');
  writeObjects(folder, [
    object(1),
    object(
      2,
      document('88.11', {
        ValueType: 'CONTAINER',
        ContentSequence: [{ RelationshipType: 'CONTAINS', ValueType: 'TEXT', TextValue: 'MARKER' }],
      }),
    ),
    object(3, document('104.1', { EncapsulatedDocument: new TextEncoder().encode('%PDF-1.4 MARKER ') })),
  ]);
  return folder;
}

/** Without its zeros, Joliet's text reads as any other. */
const markerIn = (path) => MARKERS.exec(`${path} ${readFileSync(path, 'latin1').replaceAll('\0', '')}`)?.[0];

test('no marker reaches a disc: its objects, names, DICOMDIR, viewer, reports or label', async () => {
  const [library, input, output] = [temporaryFolder(), markedStudy(), temporaryFolder()];
  const write = async (name, ...more) => {
    const image = join(output, name);
    const args = [input, '--to', image, '--extras', 'viewer,reports', ...more];
    const plan = JSON.stringify(await viewboxJson(library, 'export', ...args, '--plan'));
    await exported(library, ...args);
    const folder = await unpack(image);
    const marked = filesUnder(folder)
      .filter(markerIn)
      .map((path) => path.slice(folder.length + 1));
    return { plan, image, folder, marked };
  };
  // The search does find them where they are. The plan holds each label's lines and the volume name.
  const plain = await write('plain.iso');
  expect(plain.plan).toMatch(MARKERS);
  expect(plain.marked).toEqual(
    expect.arrayContaining(['DICOMDIR', 'VIEWER/STUDIES.JS', 'REPORTS/R0000001.HTM', 'REPORTS/R0000002.PDF']),
  );

  const clean = await write('clean.iso', '--deidentify', 'basic');
  expect(clean.plan).not.toMatch(MARKERS);
  expect([clean.marked, markerIn(clean.image)]).toEqual([[], undefined]);
  expect(filesUnder(clean.folder)).toHaveLength(filesUnder(plain.folder).length);
  expect((await judge(clean.folder)).objects).toHaveLength(3);
});

test('no marker reaches a node through send --deidentify', async () => {
  await using peer = await startStorescp();
  const library = temporaryFolder();
  await viewboxJson(library, 'nodes', 'add', 'Trial', `PEER@${peer.host}:${peer.port}`);
  await viewboxJson(library, 'send', 'Trial', markedStudy(), '--deidentify', 'basic');
  expect(filesUnder(peer.folder).map(markerIn)).toEqual([undefined, undefined, undefined]);
});

test('every command says when pixels may still identify', async () => {
  await using peer = await startStorescp();
  const [library, input] = [temporaryFolder(), temporaryFolder()];
  writeObjects(input, [ctSlice(1), ctSlice(2, { BurnedInAnnotation: 'YES' })]);
  await viewboxJson(library, 'nodes', 'add', 'Trial', `PEER@${peer.host}:${peer.port}`);
  for (const command of [['export', '--plan', '--to', temporaryFolder()], ['send', 'Trial'], ['import']])
    expect(await viewbox(library, ...command, input, '--deidentify', 'basic')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(
        '1 object may still identify the patient. Images that say they have text burned in: 1.',
      ),
    });
});
