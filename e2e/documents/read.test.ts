import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { describe as textOf, listAttributes, searchText, visibleRows } from '#app/objects/attributes/rows';
import { MAX_DEPTH, readReport } from '#app/objects/sr/read';
import { readVideo } from '#app/objects/video/video';
import { compressALaw, compressMuLaw, expandALaw, expandMuLaw } from '#app/objects/waveform/g711';
import { layOutSheet, MARGIN_MM } from '#app/objects/waveform/paper';
import { readWaveforms } from '#app/objects/waveform/read';
import { filesUnder, hasPydicomData, hasSharedData, pydicomData, sharedData } from '../support/data.ts';
import { range } from '../support/objects.ts';
import { runTool } from '../support/peers.ts';
import { code, waveformGroup } from './support.ts';

const fileOf = (attributes, syntax = undefined) =>
  parseFile(encodeFile({ SOPClassUID: '1.2', SOPInstanceUID: '1.3', ...attributes }, syntax));
const dataSetOf = (attributes) => fileOf(attributes).dataSet;
const open = (...path) => parseFile(readFileSync(join(...path))).dataSet;
const reportOf = (...items) => readReport(dataSetOf({ ValueType: 'CONTAINER', ContentSequence: items }));

describe('reports', () => {
  test('numbers, tables and unknown values read as words', () => {
    const number = (value, unit, meaning) => ({
      ValueType: 'NUM',
      MeasuredValueSequence: [
        { NumericValue: value, MeasurementUnitsCodeSequence: code(meaning, unit, 'UCUM') },
      ],
    });
    const { root } = reportOf(
      number('12.50', 'mm2', 'square millimeter'),
      number('3', 'mGy.cm', 'mGycm'),
      number('0.5', '1', 'no units'),
      number('-40', "[hnsf'U]", 'Hounsfield unit'),
      {
        ValueType: 'NUM',
        MeasuredValueSequence: [],
        NumericValueQualifierCodeSequence: code('Measurement failure'),
      },
      { ValueType: 'HOLOGRAM' },
      {
        ValueType: 'TABLE',
        TabulatedValuesSequence: [
          {
            NumberOfTableRows: 2,
            NumberOfTableColumns: 2,
            TableColumnDefinitionSequence: [{ TableColumnNumber: 2, ConceptNameCodeSequence: code('Dose') }],
            CellValuesSequence: [
              { TableColumnNumber: 1, SelectorDSValue: [1, 2] },
              { TableRowNumber: 2, TableColumnNumber: 2, SelectorFDValue: 7.5 },
            ],
          },
        ],
      },
    );
    expect(root.children.slice(0, 6).map(({ text }) => text)).toEqual([
      '12.50 mm²',
      '3 mGy·cm',
      '0.5',
      '-40 Hounsfield unit',
      'Measurement failure',
      'A value of type HOLOGRAM, which cannot be shown',
    ]);
    expect(root.children[6].rows.map((row) => row.join())).toEqual([',,Dose', ',1,', ',2,7.5']);
  });

  test('nesting past the limit is cut off, and says so', () => {
    const nested = (depth) => ({
      ValueType: 'CONTAINER',
      ContentSequence: depth > 1 ? [nested(depth - 1)] : [],
    });
    expect(reportOf(nested(MAX_DEPTH)).truncated).toBe(false);
    expect(reportOf(nested(MAX_DEPTH + 1))).toMatchObject({
      truncated: true,
      items: { size: MAX_DEPTH + 1 },
    });
  });

  test.skipIf(!hasPydicomData)("every value type of DCMTK's test document", () => {
    const { items } = readReport(open(pydicomData, 'test_files/test-SR.dcm'));
    expect(['1.1', '1.2.2', '1.3', '1.3.3', '1.4.2'].map((id) => items.get(id).text)).toEqual([
      '1.2.3.4.5',
      '3 cm (Length Unit)',
      'Sample Text\nA\nB\nC\n',
      'segment at 1 s, 2.5 s',
      '12:00:00',
    ]);
    expect(items.get(items.get('1.3.3.1').target).text).toBe('circle at (0, 0) (255, 255)');
    expect(items.get('1.5').reference).toMatchObject({ frames: [5, 2], stateUid: '1.2.3.5.6.7' });
  });

  test.skipIf(!hasSharedData)('each real report has the items that DCMTK counts', async () => {
    const paths = filesUnder(join(sharedData, 'documents')).filter((path) =>
      open(path).has('ContentSequence'),
    );
    expect(paths.length).toBeGreaterThan(9);
    for (const path of paths) {
      const { items, truncated } = readReport(open(path));
      const { output } = await runTool('dcmdump', '+P', 'RelationshipType', path);
      expect([items.size - 1, truncated], path).toEqual([output.match(/RelationshipType/g).length, false]);
      expect([...items.values()].filter(({ text }) => text.includes('cannot be shown'))).toEqual([]);
    }
  });
});

describe('waveforms', () => {
  const groupOf = (group) => readWaveforms(dataSetOf({ WaveformSequence: [group] }))[0];

  test.each([25, 50].flatMap((speed) => [5, 10, 20].map((gain) => ({ speed, gain }))))(
    '1.5 mV at 0.4 s lies true at %o',
    (scale) => {
      const beat = range(1000, 0).map((i) => (i === 200 ? 300 : 0));
      const { strips } = layOutSheet(
        groupOf(waveformGroup(500, [beat, beat.map((value) => -value)])),
        scale,
        0,
      );
      const offsets = strips.map(({ baseline, runs: [run] }) => [
        run[200][0] - MARGIN_MM,
        baseline - run[200][1],
      ]);
      expect(offsets).toEqual(
        [1.5, -1.5].map((mV) => [expect.closeTo(0.4 * scale.speed), expect.closeTo(mV * scale.gain)]),
      );
      expect(
        strips.map(({ label, baseline, pulse }) => [label, baseline % 5, baseline - pulse[2][1]]),
      ).toEqual([
        ['I', 0, scale.gain],
        ['II', 0, scale.gain],
      ]);
    },
  );

  test('correction, baseline and padding count', () => {
    const group = waveformGroup(100, [[100, -32768, 0]], {
      ChannelSensitivityCorrectionFactor: 2,
      ChannelBaseline: 250,
    });
    const read = groupOf({ ...group, WaveformPaddingValue: { vr: 'OW', value: Uint8Array.of(0, 0x80) } });
    expect([...read.channels[0].values(0, 9)]).toEqual([1.25, NaN, 0.25]);
    expect(layOutSheet(read, { speed: 25, gain: 10 }, 0).strips[0].runs).toHaveLength(2);
  });

  test('samples with no unit get no calibration pulse, and say so', () => {
    const [strip] = layOutSheet(
      groupOf(waveformGroup(100, [[0, 80]], { ChannelSensitivity: undefined })),
      { speed: 25, gain: 10 },
      0,
    ).strips;
    expect(strip).toMatchObject({ pulse: [], label: 'I (0 to 80, no stated unit; scaled to fit)' });
  });

  test('a spike on a later sheet survives thinning', () => {
    const samples = range(80_000, 0).map((i) => (i === 44_001 ? 200 : 0));
    const [{ runs, baseline }] = layOutSheet(
      groupOf(waveformGroup(4000, [samples])),
      { speed: 25, gain: 10 },
      1,
    ).strips;
    expect(runs[0].filter(([, y]) => y !== baseline)).toEqual([
      [expect.closeTo(MARGIN_MM + 25, 1), baseline - 10],
    ]);
  });

  test('faults are named', () => {
    const group = waveformGroup(100, [[1, 2]]);
    expect(groupOf({ ...group, NumberOfWaveformSamples: 4e9 })).toMatchObject({
      short: true,
      sampleCount: 2,
    });
    expect(() => groupOf({ ...group, SamplingFrequency: 0 })).toThrow('no sampling frequency');
    expect(() => groupOf({ ...group, NumberOfWaveformChannels: 2 })).toThrow('2 channels, and describes 1');
    expect(() => groupOf({ ...group, WaveformBitsAllocated: 8 })).toThrow('cannot have 8 bits');
  });

  test.skipIf(!hasPydicomData || !hasSharedData)('real recordings have the values in their files', () => {
    const [rhythm, beat] = readWaveforms(open(pydicomData, 'test_files/waveform_ecg.dcm'));
    expect(rhythm.channels.map(({ name }) => name).join(' ')).toBe('I II III aVR aVL aVF V1 V2 V3 V4 V5 V6');
    expect(rhythm.channels.slice(0, 4).map(({ values }) => values(0, 1)[0])).toEqual(
      [0.1, 0.1125, 0.0125, -0.10625].map((mV) => expect.closeTo(mV, 9)),
    );
    expect(beat.sampleCount).toBe(1200);
    const [voice] = readWaveforms(open(sharedData, 'documents/audio.dcm'));
    expect([voice.sampleCount, voice.frequency, voice.channels[0].level(0)]).toEqual([
      116_838,
      8000,
      -8 / 128,
    ]);
  });

  test("G.711 has the standard's extremes, and a small error everywhere", () => {
    expect([0xff, 0x80, 0x00].map(expandMuLaw)).toEqual([0, 32_124, -32_124]);
    expect([0x80, 0xff, 0x7f].map(expandALaw)).toEqual([8, 32_256, -32_256]);
    const holds = (sample) =>
      [expandMuLaw(compressMuLaw(sample)), expandALaw(compressALaw(sample))].every(
        (back) => Math.abs(back - sample) <= 9 + Math.abs(sample) / 30,
      );
    fc.assert(fc.property(fc.integer({ min: -32_768, max: 32_767 }), holds), { seed: 1, numRuns: 2000 });
  });
});

test('a video is its fragments joined, in a container known by its bytes', () => {
  const mp4 = readFileSync(join(import.meta.dirname, 'red.mp4'));
  const videoOf = (suffix, ...fragments) =>
    readVideo(fileOf({ PixelData: { fragments } }, `1.2.840.10008.1.2.4.${suffix}`));
  const video = videoOf(102, mp4.subarray(0, 100), mp4.subarray(100));
  expect([video.codec, video.extension, mp4.equals(video.bytes.subarray(0, mp4.length))]).toEqual([
    'H.264',
    'mp4',
    true,
  ]);
  expect(videoOf(102, readFileSync(join(import.meta.dirname, 'red.m2t'))).extension).toBe('ts');
  expect(videoOf(100, Uint8Array.of(0, 0, 1, 0xba))).toMatchObject({ codec: 'MPEG-2', extension: 'mpg' });
  expect(() => videoOf(100)).toThrow('no video stream');
});

describe('attributes', () => {
  const nodes = listAttributes([
    dataSetOf({
      0x0009_0010: 'ACME',
      0x0009_1001: { vr: 'UN', value: new TextEncoder().encode('secret') },
      0x0009_1002: { vr: 'OB', value: new Uint8Array(5000) },
      ContentSequence: [{ TextValue: 'first' }, { ContentSequence: [{ TextValue: 'deep', Rows: 7 }] }],
    }),
  ]);
  const namesAt = (rows) => rows.map((row) => textOf(nodes[row]).name);
  const found = (query) =>
    namesAt(
      visibleRows(
        nodes,
        new Set(),
        nodes.filter((node) => searchText(node).includes(query)),
      ),
    );

  test('private elements name their creator, and long values are cut', () => {
    expect(textOf(nodes[3])).toEqual({
      tag: '(0009,1001)',
      name: 'Private (ACME)',
      vr: 'UN',
      value: 'secret',
    });
    expect(textOf(nodes[4]).value).toMatch(/^(00 ){32}… \(5000 bytes\)$/);
    expect(namesAt(visibleRows(nodes, new Set([nodes[5]]))).slice(-3)).toEqual([
      'Content Sequence',
      'Item 1',
      'Item 2',
    ]);
  });

  test('a search shows the way to each match', () => {
    expect(found('deep')).toEqual(['Content Sequence', 'Item 2', 'Content Sequence', 'Item 1', 'Text Value']);
    for (const query of ['00080018', '0008,0018', 'sopinstanceuid', 'sop instance'])
      expect(found(query)).toEqual(['SOP Instance UID']);
  });

  test.skipIf(!hasSharedData)('every element of the real documents can be described', () => {
    for (const path of filesUnder(join(sharedData, 'documents')))
      expect(
        listAttributes([open(path)])
          .map(searchText)
          .join(),
        path,
      ).toContain(open(path).string('SOPInstanceUID'));
  });
});
