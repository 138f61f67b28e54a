import { perFrameValue, type FrameAttributes } from './frame-attributes';
import { added, normalOf, scaled, toOrientation, toVector, type Orientation, type Vector } from './geometry';
import { declaredFrames } from './layout';
import { readMosaic } from './mosaic';

export interface StatedPlane {
  position?: Vector | undefined;
  orientation?: Orientation | undefined;
  /** The way from each slice to the next, where the file leaves its direction open. */
  assumedStep?: Vector | undefined;
}

/** Their classes place each frame in a way of their own, or not at all. */
const NEVER_ASSUMED = ['SEG', 'RTDOSE', 'NM', 'US', 'SM'];

function stepped({ position, orientation }: StatedPlane, distance: number | undefined): StatedPlane {
  if (!position || !orientation || distance === undefined) return { orientation };
  return { position: added(position, scaled(normalOf(orientation), distance)), orientation };
}

/** PS3.3 C.8.4.15: reconstructed NM slices follow the first at a signed spacing. */
function reconstructedPlane({ dataSet, index }: FrameAttributes): StatedPlane | undefined {
  if (!dataSet.strings('ImageType')[2]?.startsWith('RECON')) return undefined;
  const detector = dataSet.item('DetectorInformationSequence');
  const holder = detector?.has('ImageOrientationPatient') ? detector : dataSet.has('SliceVector') && dataSet;
  const orientation = holder && toOrientation(holder.numbers('ImageOrientationPatient'));
  if (!orientation) return undefined;
  const slice = perFrameValue(dataSet, 'SliceVector', index) ?? index + 1;
  const spacing = dataSet.number('SpacingBetweenSlices');
  const position = toVector(holder.numbers('ImagePositionPatient'));
  return stepped({ position, orientation }, spacing ? (slice - 1) * spacing : undefined);
}

/** How far a frame lies from the first, in a volume that is one file with one position, as cone-beam units write. */
function assumedOffset(frame: FrameAttributes, index: number): number | undefined {
  const { dataSet } = frame;
  const modality = dataSet.string('Modality');
  if (declaredFrames(dataSet) < 2 || NEVER_ASSUMED.includes(modality)) return undefined;
  if (dataSet.has('PerFrameFunctionalGroupsSequence')) return undefined;
  const [first, own] = [0, index].map((at) => perFrameValue(dataSet, 'SliceLocationVector', at));
  if (first !== undefined && own !== undefined) return own - first;
  const timed = Boolean(dataSet.number('FrameTime')) || dataSet.has('FrameTimeVector');
  const stated = frame.number('PixelMeasuresSequence', 'SpacingBetweenSlices');
  const spacing =
    modality === 'CT'
      ? stated || (!timed && frame.number('PixelMeasuresSequence', 'SliceThickness'))
      : !timed && stated;
  return spacing ? index * spacing : undefined;
}

export function readPlane(frame: FrameAttributes): StatedPlane {
  const { dataSet, index } = frame;
  const reconstructed = reconstructedPlane(frame);
  if (reconstructed) return reconstructed;

  const holder = frame.holder('PlanePositionSequence', 'ImagePositionPatient');
  const position = toVector(holder.numbers('ImagePositionPatient'));
  const orientation = toOrientation(frame.numbers('PlaneOrientationSequence', 'ImageOrientationPatient'));
  const plane = { position, orientation };
  const mosaic = readMosaic(dataSet);
  if (mosaic) {
    if (index === 0) return { orientation };
    const { first, step, assumed } = mosaic;
    return {
      position: added(first, scaled(step, index - 1)),
      orientation,
      assumedStep: assumed ? step : undefined,
    };
  }

  const step = position && orientation && assumedOffset(frame, 1);
  if (step)
    return {
      ...stepped(plane, assumedOffset(frame, index)),
      assumedStep: scaled(normalOf(orientation), step),
    };
  if (holder !== dataSet || index === 0) return plane;
  // A top-level position is only the first frame's. PS3.3 C.8.8.3.2 places the others of a dose grid.
  const [first, own] = [0, index].map((at) => perFrameValue(dataSet, 'GridFrameOffsetVector', at));
  return stepped(plane, first === undefined || own === undefined ? undefined : own - first);
}

const SIDES = [
  ['right', 'left'],
  ['front', 'back'],
  ['feet', 'head'],
];

export function describeAssumedStep(step: Vector): string {
  const sizes = step.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return `Slice order is not stated: assumed to run towards the ${SIDES[axis]![Number(step[axis]! > 0)]}`;
}
