import { expect, test } from 'vitest';
import { frameOf, words } from '../imaging/testing/images';
import { cornerItemsFor, cornerLines } from './corner-text';

function linesOf(modality, attributes, index = 0) {
  const stated = { Modality: modality, NumberOfFrames: 3, PixelData: words([1, 2, 3]), ...attributes };
  return cornerLines(cornerItemsFor(modality, []), false, {}, frameOf([1], stated, index + 1)).filter(
    Boolean,
  );
}

test('each modality states its own technique', () => {
  const mr = { RepetitionTime: 4000.4, EchoTime: 12.34, InversionTime: 0, ContrastBolusAgent: 'Gadobutrol' };
  expect(linesOf('MR', mr)).toEqual(['TR 4000  TE 12.3', 'Contrast: Gadobutrol']);
  const breast = {
    KVP: 29,
    Exposure: 81,
    ExposureInuAs: 80600,
    CompressionForce: 110,
    BodyPartThickness: 52,
  };
  expect(linesOf('MG', { ...breast, PositionerPrimaryAngle: -45 })).toEqual([
    '29 kVp  80.6 mAs',
    '110 N  52 mm',
    'Angle -45°',
  ]);
  const frames = [10, 80, 150].map((EffectiveEchoTime) => ({ MREchoSequence: [{ EffectiveEchoTime }] }));
  expect(linesOf('MR', { PerFrameFunctionalGroupsSequence: frames }, 1)).toEqual(['TE 80']);
});

test('the angles of a moving C-arm are those of the frame, or are left out', () => {
  const start = { PositionerPrimaryAngle: -30, PositionerSecondaryAngle: 20 };
  expect(linesOf('XA', start, 2)).toEqual(['RAO 30°  CRA 20°']);
  const moving = { ...start, PositionerMotion: 'DYNAMIC' };
  const increments = { PositionerPrimaryAngleIncrement: [0, 25, 50], PositionerSecondaryAngleIncrement: -15 };
  expect(linesOf('XA', { ...moving, ...increments }, 2)).toEqual(['LAO 20°  CAU 10°']);
  expect(linesOf('XA', moving, 2)).toEqual([]);
});
