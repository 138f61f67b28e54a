import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { filesUnder, hasSharedData, sharedData } from '../support/data.ts';
import { errorsIn } from '../support/state-oracle.ts';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox.ts';
import { writePhases } from './phases.ts';

const library = temporaryFolder();
const map = async (input, ...args) =>
  (await viewboxJson(library, 'map', input, ...args, '-o', temporaryFolder())).paths;

/** By pydicom: real values by each frame's position, without padding. */
const VALUES = `
import array, json, sys, pydicom
found = {}
for path in sys.argv[1:]:
    d = pydicom.dcmread(path)
    stored, size = array.array('h' if d.PixelRepresentation else 'H', d.PixelData), d.Rows * d.Columns
    places = [g.PlanePositionSequence[0] for g in d.get('PerFrameFunctionalGroupsSequence', [])] or [d]
    slope, intercept = float(d.get('RescaleSlope', 1)), float(d.get('RescaleIntercept', 0))
    for i, place in enumerate(places):
        found[' '.join('%.1f' % v for v in place.ImagePositionPatient)] = [
            None if v == d.get('PixelPaddingValue') else v * slope + intercept for v in stored[i * size:(i + 1) * size]]
print(json.dumps(found))`;
const valuesIn = (paths) =>
  JSON.parse(
    execFileSync('/usr/bin/python3', ['-c', VALUES, ...paths], { encoding: 'utf8', maxBuffer: 2 ** 28 }),
  );

test('maps lie on the source’s slices, and say what does not suit', async () => {
  const folder = temporaryFolder();
  const [source] = writePhases(folder);
  const paths = await map(folder, '--kind', 'enhancement', '--phase', '3');
  expect(errorsIn(paths[0]).filter((error) => !errorsIn(source).includes(error))).toEqual([]);
  const values = valuesIn(paths);
  expect(Object.keys(values)).toEqual([1, 2, 3, 4].map((z) => `0.0 0.0 ${z}.0`));
  expect([0, 1, 63].map((x) => values['0.0 0.0 2.0'][x])).toEqual([null, 0, 50]);
  const { status, stderr } = await viewbox(library, 'map', folder, '--kind', 'adc', '-o', temporaryFolder());
  expect([status, stderr]).toEqual([1, expect.stringContaining('do not state their b-values')]);
});

describe.skipIf(!hasSharedData)('on real series', () => {
  const at = (path) => join(sharedData, '../analysis', path);
  /** Ours and theirs, wherever theirs is above a floor. */
  const pairsOf = (ours, theirs, floor) =>
    Object.entries(theirs).flatMap(([place, values]) =>
      values.flatMap((value, i) => (value > floor ? [[ours[place][i] ?? Infinity, value]] : [])),
    );

  test('the ADC is the scanner’s', async () => {
    const pairs = pairsOf(
      valuesIn(await map(at('dwi-siemens/source'), '--kind', 'adc')),
      valuesIn([at('dwi-siemens/scanner-adc.dcm')]),
      100,
    );
    const errors = pairs.map(([ours, theirs]) => Math.abs(ours / theirs - 1)).sort((a, b) => a - b);
    expect(pairs.length).toBeGreaterThan(50_000);
    expect(errors[errors.length >> 1]).toBeLessThan(0.01);
  });

  test('the early enhancement is the published one', async () => {
    const pairs = pairsOf(
      valuesIn(await map(at('dce-breast/source'), '--kind', 'enhancement')),
      valuesIn(filesUnder(at('dce-breast/enhancement'))),
      0,
    );
    expect(pairs.length).toBeGreaterThan(50_000);
    expect(
      pairs.reduce((most, [ours, theirs]) => Math.max(most, Math.abs(ours - theirs)), 0),
    ).toBeLessThanOrEqual(1);
  });
});
