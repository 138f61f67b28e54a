import type { DataSet } from '../dicom/data-set';
import type { Keyword } from '../dicom/dictionary';
import { perFrameValue, type FrameAttributes } from './frame-attributes';

const MAX_NAME = 64;

function energyName(dataSet: DataSet, number: number, short: boolean): string {
  const window = dataSet.items('EnergyWindowInformationSequence')[number - 1];
  const ranges = (window?.items('EnergyWindowRangeSequence') ?? []).slice(0, 4).flatMap((range) => {
    const [low, high] = [range.number('EnergyWindowLowerLimit'), range.number('EnergyWindowUpperLimit')];
    return low === undefined || !high ? [] : [`${Math.round(low)}–${Math.round(high)}`];
  });
  const name = window?.string('EnergyWindowName').slice(0, MAX_NAME) || `Energy window ${number}`;
  return ranges.length > 0 ? `${short ? '' : `${name} `}${ranges.join(', ')} keV` : name;
}

function detectorName(dataSet: DataSet, number: number): string {
  const detector = dataSet.items('DetectorInformationSequence')[number - 1];
  const view = detector?.item('ViewCodeSequence')?.string('CodeMeaning').slice(0, MAX_NAME);
  return `Detector ${number}${view ? ` (${view})` : ''}`;
}

interface Dimension {
  vector: Keyword;
  /** `short` is for the name of a stack, which has little room. */
  name(dataSet: DataSet, number: number, short: boolean): string;
  /** It is named even where every frame has the same. */
  always?: true;
  /** Frames that differ in it are not scrolled or played as one run. */
  divides(dataSet: DataSet): boolean;
}

const numbered = (word: string) => (_: DataSet, number: number) => `${word} ${number}`;
const [yes, no] = [() => true, () => false];

/** PS3.3 C.8.4.8.1.1, from the slowest to the fastest. */
const dimensions: readonly Dimension[] = [
  { vector: 'EnergyWindowVector', name: energyName, always: true, divides: yes },
  { vector: 'DetectorVector', name: detectorName, always: true, divides: yes },
  { vector: 'PhaseVector', name: numbered('Phase'), divides: no },
  { vector: 'RotationVector', name: numbered('Rotation'), divides: yes },
  { vector: 'RRIntervalVector', name: numbered('R-R interval'), divides: yes },
  {
    vector: 'TimeSlotVector',
    name: numbered('Time slot'),
    // In a planar gated study the time slots are the run itself.
    divides: (dataSet) => dataSet.has('SliceVector') || dataSet.has('AngularViewVector'),
  },
  { vector: 'SliceVector', name: numbered('Slice'), divides: no },
  { vector: 'AngularViewVector', name: numbered('View'), divides: no },
  { vector: 'TimeSliceVector', name: numbered('Time slice'), divides: no },
];

const varyingByObject = new WeakMap<DataSet, Dimension[]>();

function varying(dataSet: DataSet): Dimension[] {
  if (!varyingByObject.has(dataSet))
    varyingByObject.set(
      dataSet,
      dimensions.filter(({ vector }) => new Set(dataSet.numbers(vector)).size > 1),
    );
  return varyingByObject.get(dataSet)!;
}

function names(
  { dataSet, index }: FrameAttributes,
  chosen: (dimension: Dimension) => boolean,
  short = false,
): string[] {
  if (dataSet.string('Modality') !== 'NM') return [];
  return dimensions.filter(chosen).flatMap(({ vector, name }) => {
    const number = perFrameValue(dataSet, vector, index);
    return number === undefined ? [] : [name(dataSet, number, short)];
  });
}

/** What an NM frame is within its object, in lines: its energy window, its detector, and its phase, slice and so on. */
export function nmFrameLabels(frame: FrameAttributes): string[] {
  const rest = names(frame, (one) => !one.always && varying(frame.dataSet).includes(one));
  return [...names(frame, ({ always = false }) => always), rest.join(' · ')].filter(Boolean);
}

/** The name of the run that an NM frame is in. Empty if its object has only one. */
export const nmRunName = (frame: FrameAttributes): string =>
  names(frame, (one) => varying(frame.dataSet).includes(one) && one.divides(frame.dataSet), true).join(', ');
