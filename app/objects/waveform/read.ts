import { viewOf } from '../../dicom/byte-source';
import { DataSet } from '../../dicom/data-set';
import { readLittleEndian } from '../../imaging/pixel-data';
import { readCode, type Code } from '../sr/code';
import { A_LAW_INVERSION, expandALaw, expandMuLaw, isALawInverted } from './g711';

export interface Channel {
  name: string;
  /** `mV` for any voltage, else as the file has it. Empty where the samples have no stated scale. */
  unit: string;
  /** Seconds by which its first sample follows the group's start. */
  delay: number;
  /** Such as `0.05–150 Hz`, or empty. */
  filter: string;
  /** In `unit`. NaN where the device recorded nothing. */
  values(first: number, count: number): Float64Array;
  /** Between −1 and 1, for sound. */
  level(index: number): number;
}

/** A multiplex group (PS3.3 C.10.9). */
export interface WaveformGroup {
  label: string;
  /** Samples a second. */
  frequency: number;
  sampleCount: number;
  /** Whether the data ends before the stated number of samples. */
  short: boolean;
  channels: Channel[];
}

interface SampleFormat {
  size: number;
  /** The value of silence, and the distance from it to full scale. */
  zero: number;
  full: number;
  get(view: DataView, at: number): number;
}

const formats = new Map<string, SampleFormat>([
  ['SB', { size: 1, zero: 0, full: 2 ** 7, get: (view, at) => view.getInt8(at) }],
  ['UB', { size: 1, zero: 2 ** 7, full: 2 ** 7, get: (view, at) => view.getUint8(at) }],
  ['MB', { size: 1, zero: 0, full: 2 ** 15, get: (view, at) => expandMuLaw(view.getUint8(at)) }],
  ['AB', { size: 1, zero: 0, full: 2 ** 15, get: (view, at) => expandALaw(view.getUint8(at)) }],
  ['SS', { size: 2, zero: 0, full: 2 ** 15, get: (view, at) => view.getInt16(at, true) }],
  ['US', { size: 2, zero: 2 ** 15, full: 2 ** 15, get: (view, at) => view.getUint16(at, true) }],
  ['SL', { size: 4, zero: 0, full: 2 ** 31, get: (view, at) => view.getInt32(at, true) }],
  ['UL', { size: 4, zero: 2 ** 31, full: 2 ** 31, get: (view, at) => view.getUint32(at, true) }],
  ['SV', { size: 8, zero: 0, full: 2 ** 63, get: (view, at) => Number(view.getBigInt64(at, true)) }],
  ['UV', { size: 8, zero: 2 ** 63, full: 2 ** 63, get: (view, at) => Number(view.getBigUint64(at, true)) }],
]);

const millivolts = new Map(Object.entries({ V: 1000, mV: 1, uV: 1e-3, nV: 1e-6 }));

/** By the number that SCP-ECG and MDC codes share. */
// prettier-ignore
const leads: Record<number, string> = {
  1: 'I', 2: 'II', 3: 'V1', 4: 'V2', 5: 'V3', 6: 'V4', 7: 'V5', 8: 'V6', 61: 'III', 62: 'aVR', 63: 'aVL', 64: 'aVF',
};

function leadName(source: Code | undefined): string | undefined {
  const coded = source && /^(?:SCPECG 5\.6\.3-9-|MDC 2:)(\d+)$/.exec(`${source.scheme} ${source.value}`);
  return (coded && leads[Number(coded[1])]) || undefined;
}

function filterOf(channel: DataSet): string {
  const [low, high] = [channel.number('FilterLowFrequency'), channel.number('FilterHighFrequency')];
  const notch = channel.number('NotchFilterFrequency');
  return [high && `${low ?? 0}–${high} Hz`, notch && `notch ${notch} Hz`].filter(Boolean).join(', ');
}

function readGroup(group: DataSet, index: number): WaveformGroup {
  const interpretation = group.string('WaveformSampleInterpretation');
  const format = formats.get(interpretation);
  if (!format) throw new Error(`Its samples are of an unknown kind (${interpretation || 'none stated'}).`);
  const bits = group.number('WaveformBitsAllocated') ?? format.size * 8;
  if (bits !== format.size * 8) throw new Error(`Its ${interpretation} samples cannot have ${bits} bits.`);
  const frequency = group.number('SamplingFrequency') ?? 0;
  if (frequency <= 0) throw new Error('It states no sampling frequency.');
  const definitions = group.items('ChannelDefinitionSequence');
  const width = group.number('NumberOfWaveformChannels') ?? definitions.length;
  // Sound recorders leave the definitions out. With only some, there is no telling which channel is which.
  if (width < 1 || width > 0xffff || (definitions.length > 0 && definitions.length !== width))
    throw new Error(`It has ${width} channels, and describes ${definitions.length}.`);

  const read = (key: 'WaveformData' | 'WaveformPaddingValue'): DataView => {
    const element = group.element(key);
    const word = element?.vr === 'OW' ? 2 : 1;
    return viewOf(
      element ? readLittleEndian(group.source, element, 0, element.length, word) : new Uint8Array(0),
    );
  };
  const [data, padded] = [read('WaveformData'), read('WaveformPaddingValue')];
  // Writers that use a telephone codec leave its inversion in.
  const get: SampleFormat['get'] =
    interpretation === 'AB' && isALawInverted(data, width)
      ? (view, at) => expandALaw(view.getUint8(at) ^ A_LAW_INVERSION)
      : format.get;
  const padding = padded.byteLength >= format.size ? get(padded, 0) : undefined;
  const held = Math.floor(data.byteLength / (width * format.size));
  const stated = group.number('NumberOfWaveformSamples') ?? held;
  const sampleCount = Math.min(held, stated);
  if (sampleCount < 1) throw new Error('It holds no samples.');

  const channels = Array.from({ length: width }, (_, column): Channel => {
    const definition = definitions[column] ?? new DataSet(group.source, group.encoding);
    const sample = (i: number): number => get(data, (i * width + column) * format.size);
    const sensitivity = definition.number('ChannelSensitivity');
    const unit = (sensitivity && readCode(definition.item('ChannelSensitivityUnitsSequence'))?.value) || '';
    const toShown = millivolts.get(unit) ?? 1;
    const step = (sensitivity || 1) * (definition.number('ChannelSensitivityCorrectionFactor') || 1);
    const baseline = definition.number('ChannelBaseline') ?? 0;
    const source = readCode(definition.item('ChannelSourceSequence'));
    const skew =
      definition.number('ChannelTimeSkew') ?? (definition.number('ChannelSampleSkew') ?? 0) / frequency;
    return {
      name:
        leadName(source) || definition.string('ChannelLabel') || source?.meaning || `Channel ${column + 1}`,
      unit: millivolts.has(unit) ? 'mV' : unit,
      delay: skew + (definition.number('ChannelOffset') ?? 0),
      filter: filterOf(definition),
      values: (first, count) =>
        Float64Array.from({ length: Math.max(0, Math.min(count, sampleCount - first)) }, (_, i) => {
          const stored = sample(first + i);
          return stored === padding ? NaN : (stored * step + baseline) * toShown;
        }),
      level: (i) => (sample(i) - format.zero) / format.full,
    };
  });
  const label = group.string('MultiplexGroupLabel') || `Group ${index + 1}`;
  return { label, frequency, sampleCount, short: held < stated, channels };
}

export function readWaveforms(dataSet: DataSet): WaveformGroup[] {
  const groups = dataSet.items('WaveformSequence').map(readGroup);
  if (groups.length === 0) throw new Error('It holds no waveform.');
  return groups;
}

/** The device's statements and measurements. Marks at points in time are left out. */
export function readAnnotations(dataSet: DataSet): string[] {
  return dataSet.items('WaveformAnnotationSequence').flatMap((item) => {
    const value = [
      item.strings('NumericValue').join(', '),
      readCode(item.item('MeasurementUnitsCodeSequence'))?.value,
      readCode(item.item('ConceptCodeSequence'))?.meaning,
    ].filter(Boolean);
    const name = readCode(item.item('ConceptNameCodeSequence'))?.meaning;
    const coded =
      value.length > 0 ? `${name ?? 'Value'}: ${value.join(' ')}` : item.has('TemporalRangeType') ? '' : name;
    return item.string('UnformattedTextValue') || coded || [];
  });
}
