import { expect, test } from 'vitest';
import { srgbProfile } from '../objects/presentation/srgb-profile';
import { frameOf, RGB, shown } from './testing/images';
import { probe } from './values';

/** sRGB's profile, with the start of some of its elements written over. */
function profileWith(elements) {
  const profile = Buffer.from(srgbProfile());
  for (const [name, bytes] of Object.entries(elements))
    profile.set(bytes, profile.readUInt32BE(profile.indexOf(name) + 4));
  return profile;
}
const fixed = (...values) => [
  ...Buffer.from(Int32Array.from(values, (value) => value * 65536).buffer).swap32(),
];
const element = (type, ...bytes) => [...Buffer.from(type), 0, 0, 0, 0, ...bytes];
const curves = (curve) => ({ rTRC: curve, gTRC: curve, bTRC: curve });
const photo = (values, value) => frameOf(values, { ...RGB, ICCProfile: { vr: 'OB', value } });

test.each([
  ['no curve', element('curv', 0, 0, 0, 0)],
  ['a gamma of 1', element('curv', 0, 0, 0, 1, 1, 0)],
  ['a table', element('curv', 0, 0, 0, 2, 0, 0, 255, 255)],
  ['a formula', element('para', 0, 3, 0, 0, ...fixed(1, 1, 0, 1, 0.1))],
])('linear light, stated by %s, is shown in sRGB and probed as stored', (_, curve) => {
  const frame = photo([128, 128, 128], profileWith(curves(curve)));
  expect(shown(frame)).toEqual([188, 188, 188]);
  expect(probe(frame, [0, 0]).value).toEqual([128, 128, 128]);
});

test('the primaries of a profile are followed', () => {
  const [red, blue] = [fixed(0.43607, 0.22249, 0.01392), fixed(0.14307, 0.06061, 0.7141)];
  const swapped = profileWith({ rXYZ: element('XYZ ', ...blue), bXYZ: element('XYZ ', ...red) });
  expect(shown(photo([200, 100, 50], swapped))).toEqual([50, 100, 200]);
});

test('an sRGB profile changes nothing', () => {
  const frame = photo([1, 128, 254], srgbProfile());
  expect([shown(frame), frame.colourProfile, frame.notices]).toEqual([[1, 128, 254], undefined, undefined]);
});

test('a profile that cannot be applied is named on the image', () => {
  const frame = photo([1, 128, 254], srgbProfile().slice(0, 400));
  expect([shown(frame), frame.notices]).toEqual([[1, 128, 254], [expect.stringContaining('ICC profile')]]);
});
