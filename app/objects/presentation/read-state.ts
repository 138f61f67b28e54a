import { z } from 'zod';
import type { DataSet } from '../../dicom/data-set';
import { tagInGroup } from '../../dicom/dictionary';
import { readPrivate } from '../../dicom/private-block';
import { findStorageClass } from '../../dicom/sop-classes';
import { profileBytes, readColourProfile } from '../../imaging/colour-profile';
import type { Shutter } from '../../imaging/frame';
import { readLut, readModalityTransform, readVois } from '../../imaging/read-luts';
import { readOverlays, readShutter } from '../../imaging/read-overlays';
import type { Rotation } from '../../imaging/spatial';
import type { PresentationTransform } from '../../imaging/tones';
import { storedBehind } from '../../volume/image-name';
import { Markup } from '../markup/markup';
import { fromCieLab, fromPValue } from './colours';
import { pointsIn, readGraphic, readText } from './read-graphics';
import { isStandalone, readStandalone } from './read-standalone';
import {
  COLOUR_STATE,
  GRAYSCALE_STATE,
  isReferenced,
  StateError,
  type DisplayedArea,
  type Layer,
  type PresentationState,
  type References,
  type Scoped,
} from './state';

const OVERLAY_GROUPS = Array.from({ length: 16 }, (_, i) => 0x6000 + 2 * i);
const MAX_ASPECT_RATIO = 100;
const MAX_GRAPHICS = 200_000;

export const isShowableState = (sopClassUid: string): boolean =>
  sopClassUid === GRAYSCALE_STATE || sopClassUid === COLOUR_STATE || isStandalone(sopClassUid);

function readReferences(items: readonly DataSet[]): References {
  const references = new Map<string, Set<number>>();
  for (const item of items) {
    const uid = item.string('ReferencedSOPInstanceUID');
    const frames = item.numbers('ReferencedFrameNumber').filter((frame) => frame >= 1);
    const known = references.get(uid);
    if (!known) references.set(uid, new Set(frames));
    else if (frames.length === 0) known.clear();
    else if (known.size > 0) frames.forEach((frame) => known.add(frame));
  }
  return references;
}

const scoped = <T>(item: DataSet, value: T): Scoped<T> => ({
  references: readReferences(item.items('ReferencedImageSequence')),
  value,
});

function readPresentationLut(dataSet: DataSet): PresentationTransform {
  const item = dataSet.item('PresentationLUTSequence');
  const lut = item && readLut(item, false);
  if (lut) return { kind: 'table', lut };
  return { kind: dataSet.string('PresentationLUTShape') === 'INVERSE' ? 'inverse' : 'identity' };
}

function readTones(dataSet: DataSet): NonNullable<PresentationState['tones']> {
  const modality = readModalityTransform(dataSet, false);
  const fractional = modality.kind === 'rescale' && Math.abs(modality.slope) < 1;
  const vois = dataSet.items('SoftcopyVOILUTSequence').flatMap((item) =>
    readVois(item, false, fractional)
      .slice(0, 1)
      .map((voi) => scoped(item, voi)),
  );
  return { modality, vois, presentation: readPresentationLut(dataSet) };
}

/** PS3.3 C.10.4. Writers disagree on which corner is which once the image is turned, so either order is taken. */
function readArea(item: DataSet): Partial<DisplayedArea> {
  const area: Partial<DisplayedArea> = {};
  const [a] = pointsIn(item, 'DisplayedAreaTopLeftHandCorner');
  const [b] = pointsIn(item, 'DisplayedAreaBottomRightHandCorner');
  if (a && b && (a[0] !== b[0] || a[1] !== b[1])) {
    area.rectangle = {
      left: Math.round(Math.min(a[0], b[0])) - 1,
      top: Math.round(Math.min(a[1], b[1])) - 1,
      right: Math.round(Math.max(a[0], b[0])),
      bottom: Math.round(Math.max(a[1], b[1])),
    };
  }
  const aspectRatio = (['PresentationPixelSpacing', 'PresentationPixelAspectRatio'] as const)
    .map((key) => (item.number(key) ?? NaN) / (item.number(key, 1) ?? NaN))
    .find((ratio) => ratio <= MAX_ASPECT_RATIO && ratio >= 1 / MAX_ASPECT_RATIO);
  if (aspectRatio) area.aspectRatio = aspectRatio;

  const mode = item.string('PresentationSizeMode');
  const rowSpacing = item.number('PresentationPixelSpacing') ?? 0;
  const ratio = item.number('PresentationPixelMagnificationRatio') ?? 0;
  if (mode === 'TRUE SIZE' && rowSpacing > 0) area.size = { mode, rowSpacing };
  if (mode === 'MAGNIFY' && ratio > 0) area.size = { mode, ratio };
  return area;
}

/** A layer that is used but not defined goes on top. */
function readLayers(dataSet: DataSet, ownOverlays: number[], omissions: string[]): Layer[] {
  const layers = new Map<string, Layer>();
  const named = (name: string): Layer => {
    if (!layers.has(name)) layers.set(name, { name, colour: undefined, annotations: [], overlayGroups: [] });
    return layers.get(name)!;
  };
  const orderOf = (item: DataSet): number => item.number('GraphicLayerOrder') ?? 0;
  for (const item of [...dataSet.items('GraphicLayerSequence')].sort((a, b) => orderOf(a) - orderOf(b))) {
    const [red, green, blue] = item
      .numbers('GraphicLayerRecommendedDisplayRGBValue')
      .map((value) => value >> 8);
    named(item.string('GraphicLayer')).colour =
      fromCieLab(item.numbers('GraphicLayerRecommendedDisplayCIELabValue')) ??
      (blue === undefined ? undefined : [red!, green!, blue]) ??
      fromPValue(item.number('GraphicLayerRecommendedDisplayGrayscaleValue'));
  }

  // PS3.3 C.11.7: an empty activation hides an overlay. One that the state holds with none at all is meant to be seen.
  for (const group of OVERLAY_GROUPS) {
    const tag = tagInGroup('OverlayActivationLayer', group);
    if (dataSet.element(tag) ? dataSet.string(tag) !== '' : ownOverlays.includes(group))
      named(dataSet.string(tag)).overlayGroups.push(group);
  }

  let [total, damaged] = [0, 0];
  for (const item of dataSet.items('GraphicAnnotationSequence')) {
    const [graphics, texts] = [item.items('GraphicObjectSequence'), item.items('TextObjectSequence')];
    if ((total += graphics.length + texts.length) > MAX_GRAPHICS)
      throw new StateError(`It holds more than ${MAX_GRAPHICS} annotations.`);
    const read = [...graphics.map(readGraphic), ...texts.map(readText)];
    const usable = read.filter((graphic) => graphic !== undefined);
    damaged += read.length - usable.length;
    named(item.string('GraphicLayer')).annotations.push(scoped(item, usable));
  }
  if (damaged > 0)
    omissions.push(`${damaged} of its annotations cannot be drawn: a type or position is unusable.`);
  return [...layers.values()];
}

function readRotation(dataSet: DataSet): Rotation {
  const stated = dataSet.number('ImageRotation') ?? 0;
  if (stated % 90 !== 0) throw new StateError(`Its rotation of ${stated}° is not a multiple of 90°.`);
  return (((stated % 360) + 360) % 360) as Rotation;
}

function colouredShutter(dataSet: DataSet, shutter: Shutter | undefined): Shutter | undefined {
  const colour = fromCieLab(dataSet.numbers('ShutterPresentationColorCIELabValue'));
  return shutter && colour ? { ...shutter, colour } : shutter;
}

function readProfile(dataSet: DataSet, omissions: string[]): PresentationState['profile'] {
  const bytes = profileBytes(dataSet);
  const { colourProfile, notices } = readColourProfile(dataSet);
  if (notices) omissions.push("Its ICC profile cannot be applied, so the colours are the image's own.");
  return bytes && !notices ? { bytes, colours: colourProfile ?? false } : undefined;
}

/** The result does not need the file to stay open. */
export function readState(dataSet: DataSet): PresentationState {
  const sopClassUid = dataSet.string('SOPClassUID');
  if (!isShowableState(sopClassUid)) {
    const name = findStorageClass(sopClassUid)?.name;
    throw new StateError(
      `It is not a grayscale or colour presentation state${name ? `: its class is ${name}` : ''}.`,
    );
  }
  if (isStandalone(sopClassUid))
    return readStandalone(dataSet, readReferences(dataSet.items('ReferencedImageSequence')));
  const references = readReferences(
    dataSet.items('ReferencedSeriesSequence').flatMap((series) => series.items('ReferencedImageSequence')),
  );
  const planes = readOverlays(dataSet, 0);
  const shutter = colouredShutter(dataSet, readShutter(dataSet, planes));
  const overlays = planes.filter(
    (plane) => !shutter?.shapes.some((shape) => shape.kind === 'bitmap' && shape.overlay === plane),
  );
  const omissions = dataSet.has('MaskSubtractionSequence') ? ['Its mask subtraction is not applied.'] : [];
  const markups = (['markups', 'reformatMarkups'] as const).flatMap(
    (field) => readPrivate(dataSet, field, z.array(Markup)) ?? [],
  );
  const isHeld = ({ image }: Markup): boolean => {
    const { uid, frame } = storedBehind(image);
    return isReferenced(references, uid, frame);
  };
  return {
    uid: dataSet.string('SOPInstanceUID'),
    seriesUid: dataSet.string('SeriesInstanceUID'),
    label: dataSet.string('ContentLabel'),
    description: dataSet.string('ContentDescription'),
    creator: dataSet.string('ContentCreatorName'),
    date: dataSet.string('PresentationCreationDate') || dataSet.string('InstanceCreationDate'),
    time: dataSet.string('PresentationCreationTime') || dataSet.string('InstanceCreationTime'),
    references,
    ...(sopClassUid === GRAYSCALE_STATE
      ? { tones: readTones(dataSet) }
      : { profile: readProfile(dataSet, omissions) }),
    spatial: { rotation: readRotation(dataSet), flip: dataSet.string('ImageHorizontalFlip') === 'Y' },
    areas: dataSet.items('DisplayedAreaSelectionSequence').map((item) => scoped(item, readArea(item))),
    shutter,
    overlays,
    layers: readLayers(
      dataSet,
      overlays.map(({ group }) => group),
      omissions,
    ),
    // Software that replaces UIDs leaves those in the private block behind, and the graphics must then stand in.
    markups: markups.every(isHeld) ? markups : [],
    omissions,
  };
}
