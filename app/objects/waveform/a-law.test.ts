import { expect, test } from 'vitest';
import { parseFile } from '../../dicom/parse-file';
import { encodeFile } from '../../dicom/write-file';
import { compressALaw, expandALaw } from './g711';
import { readWaveforms } from './read';

/** A second of syllables with pauses between them, over a little hiss. */
const speech = (loudness) =>
  Array.from({ length: 8000 }, (_, i) => {
    const voiced =
      [1, 2, 3, 5].reduce((sum, n) => sum + Math.sin((2 * Math.PI * 137 * n * i) / 8000) / n, 0) / 2;
    return Math.round(loudness * Math.max(0, Math.sin(i / 400)) * voiced + 20 * Math.sin(i * i));
  });

test.each([300, 3000, 30_000].flatMap((loudness) => [0, 0x55].map((mask) => [loudness, mask])))(
  'A-law as loud as %i plays the same with the bits %i inverted',
  (loudness, mask) => {
    const codes = Uint8Array.from(speech(loudness), compressALaw);
    const group = {
      NumberOfWaveformChannels: 1,
      SamplingFrequency: 8000,
      WaveformSampleInterpretation: 'AB',
      WaveformData: { vr: 'OB', value: codes.map((code) => code ^ mask) },
    };
    const [{ channels }] = readWaveforms(parseFile(encodeFile({ WaveformSequence: [group] })).dataSet);
    expect([...channels[0].values(0, 8000)]).toEqual(Array.from(codes, expandALaw));
  },
);
