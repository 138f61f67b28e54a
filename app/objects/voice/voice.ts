import { viewOf } from '../../dicom/byte-source';
import type { DataSet } from '../../dicom/data-set';
import type { Attributes } from '../../dicom/write-data-set';
import { commonModules } from '../common-modules';
import { codeSequence, dcm } from '../sr/code';
import { contentTime, dateTimeOf, type DocumentContext } from '../sr/write';
import { compressALaw, compressMuLaw } from '../waveform/g711';
import type { WaveformGroup } from '../waveform/read';

const BASIC_VOICE_AUDIO = '1.2.840.10008.5.1.4.1.1.9.4.1';
const GENERAL_AUDIO = '1.2.840.10008.5.1.4.1.1.9.4.2';
const UTC_SYNCHRONIZATION = '1.2.840.10008.15.1.1';

export const isAudio = (sopClassUid: string): boolean =>
  [BASIC_VOICE_AUDIO, GENERAL_AUDIO].includes(sopClassUid);

export const sampleRates = { MB: 8000, AB: 8000, UB: 8000, SS: 22_050 } as const;
export type VoiceEncoding = keyof typeof sampleRates;

const toInt16 = (level: number): number => Math.max(-0x8000, Math.min(0x7fff, Math.round(level * 0x8000)));
const toByte = { MB: compressMuLaw, AB: compressALaw, UB: (sample: number): number => (sample >> 8) + 128 };

function encode(levels: Float32Array, encoding: VoiceEncoding): Uint8Array {
  const bytes = new Uint8Array(levels.length * (encoding === 'SS' ? 2 : 1));
  const view = viewOf(bytes);
  levels.forEach((level, i) =>
    encoding === 'SS'
      ? view.setInt16(i * 2, toInt16(level), true)
      : view.setUint8(i, toByte[encoding](toInt16(level))),
  );
  return bytes;
}

/** `levels` lie between −1 and 1, at the encoding's rate in `sampleRates`. */
export function writeVoice(
  source: DataSet,
  levels: Float32Array,
  encoding: VoiceEncoding,
  { authorship, seriesNumber }: DocumentContext,
): Attributes {
  if (levels.length === 0) throw new Error('Nothing was recorded.');
  const wide = encoding === 'SS';
  const rate = sampleRates[encoding];
  const sopClassUid = wide ? GENERAL_AUDIO : BASIC_VOICE_AUDIO;
  return {
    ...commonModules(
      source,
      { sopClassUid, modality: 'AU', seriesNumber, seriesDescription: 'Voice comment' },
      authorship,
    ),
    ...contentTime(authorship),
    AcquisitionDateTime: dateTimeOf(new Date(authorship.at.getTime() - (levels.length / rate) * 1000)),
    AcquisitionContextSequence: [],
    ...(wide && {
      SynchronizationFrameOfReferenceUID: UTC_SYNCHRONIZATION,
      SynchronizationTrigger: 'NO TRIGGER',
      AcquisitionTimeSynchronized: 'N',
    }),
    WaveformSequence: [
      {
        WaveformOriginality: 'ORIGINAL',
        NumberOfWaveformChannels: 1,
        NumberOfWaveformSamples: levels.length,
        SamplingFrequency: rate,
        ChannelDefinitionSequence: [
          {
            ChannelSourceSequence: codeSequence(dcm('109110', 'Voice')),
            ChannelSampleSkew: 0,
            WaveformBitsStored: wide ? 16 : 8,
          },
        ],
        WaveformBitsAllocated: wide ? 16 : 8,
        WaveformSampleInterpretation: encoding,
        WaveformData: { vr: wide ? 'OW' : 'OB', value: encode(levels, encoding) },
      },
    ],
  };
}

/** As a 16-bit WAV file, which any player takes. */
export function toWav({ channels, sampleCount, frequency }: WaveformGroup): Uint8Array<ArrayBuffer> {
  const [block, rate] = [channels.length * 2, Math.round(frequency)];
  const bytes = new Uint8Array(44 + sampleCount * block);
  const view = viewOf(bytes);
  bytes.set(new TextEncoder().encode('RIFF....WAVEfmt ....................data'));
  view.setUint32(4, bytes.length - 8, true);
  view.setUint32(16, 16, true);
  view.setUint16(20, 1, true);
  view.setUint16(22, channels.length, true);
  view.setUint32(24, rate, true);
  view.setUint32(28, rate * block, true);
  view.setUint16(32, block, true);
  view.setUint16(34, 16, true);
  view.setUint32(40, bytes.length - 44, true);
  channels.forEach((channel, column) => {
    for (let i = 0; i < sampleCount; i++)
      view.setInt16(44 + i * block + column * 2, toInt16(channel.level(i)), true);
  });
  return bytes;
}
