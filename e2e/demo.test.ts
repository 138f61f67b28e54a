import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { edgeLetters } from '#app/imaging/orientation';
import { frameIn } from '#app/imaging/testing/images';
import { generateDemo } from '#main/library/demo/demo';

const files = [...generateDemo()];
const studies = [
  ...Map.groupBy(files, (file) => parseFile(file).dataSet.string('StudyInstanceUID')).values(),
];

test('the demo is one synthetic patient with a CT, a prior and a radiograph', () => {
  const keys = ['PatientName', 'PatientID', 'SyntheticData'];
  const identities = files.map((file) => keys.map((key) => parseFile(file).dataSet.string(key)).join());
  expect(new Set(identities)).toEqual(new Set(['Demo^Synthetic,DEMO-0001,YES']));
  expect(studies.map((study) => `${study.length} ${frameIn(study[0]).modality}`)).toEqual([
    '68 CT',
    '60 CT',
    '1 DX',
  ]);
  expect(new Set(files.map((file) => frameIn(file).sopInstanceUid)).size).toBe(files.length);
});

test('its bytes are the same each time', () => {
  const digest = (all) => all.reduce((hash, file) => hash.update(file), createHash('sha256')).digest('hex');
  expect(digest([...generateDemo()])).toBe(digest(files));
});

test('the brightest thing in each study is the marker, on the patient’s left', () => {
  for (const [file] of studies) {
    const frame = frameIn(file);
    expect(edgeLetters(frame).right).toBe('L');
    expect(frame.pixels.indexOf(frame.range.max) % frame.columns).toBeGreaterThan(frame.columns * 0.9);
  }
});

test('dciodvfy finds no error', () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-demo-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [file] of studies) {
    writeFileSync(join(folder, 'demo.dcm'), file);
    const { stderr } = spawnSync('dciodvfy', [join(folder, 'demo.dcm')], { encoding: 'utf8' });
    expect(stderr).toMatch(/^(CTImage|DXImageForPresentation)$/m);
    // Debian 12's dciodvfy is older than SyntheticData (0008,001C).
    expect(
      stderr.split('\n').filter((line) => line.startsWith('Error') && !line.includes('0x0008,0x001c')),
    ).toEqual([]);
  }
});
