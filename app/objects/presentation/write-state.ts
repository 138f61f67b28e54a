import { copyValue } from '../../dicom/copy-value';
import { tagInGroup } from '../../dicom/dictionary';
import { formatPersonName, localDateTime } from '../../dicom/format';
import { privateBlock } from '../../dicom/private-block';
import { createUid } from '../../dicom/uid';
import type { Attributes } from '../../dicom/write-data-set';
import { profileBytes, readColourProfile } from '../../imaging/colour-profile';
import type { Colour, Shape } from '../../imaging/drawing';
import type { ModalityTransform, Overlay, Shutter, Voi } from '../../imaging/frame';
import { declaredFrames } from '../../imaging/layout';
import type { Spatial } from '../../imaging/spatial';
import type { PresentationTransform } from '../../imaging/tones';
import { originOf } from '../../volume/image-name';
import { commonModules, type Authorship } from '../common-modules';
import type { Markup } from '../markup/markup';
import { fromDisplay } from './area';
import { toCieLab, toPValue } from './colours';
import type { Description } from './describe';
import { srgbProfile } from './srgb-profile';
import {
  COLOUR_STATE,
  GRAYSCALE_STATE,
  LEAST_RATIO,
  MARKUP_LAYER,
  MOST_RATIO,
  type DisplayedArea,
  type Rectangle,
} from './state';
import { writableShutter } from './writable-shutter';
import { annotationObjects, overlayPlane, shutterModule } from './write-graphics';
import { modalityModule, presentationModule, voiItem } from './write-tones';

const MARKUP_COLOUR: Colour = [255, 214, 92];
const WHITE: Colour = [255, 255, 255];

/** One frame as it is to be shown. Each stage that is not given is the image's own. */
export interface SavedFrame {
  image: Description;
  /** Absent for a colour image. */
  voi: Voi | undefined;
  invert: boolean;
  spatial: Spatial;
  area: DisplayedArea;
  modalityTransform?: ModalityTransform | undefined;
  presentation?: PresentationTransform | undefined;
  /** The ICC profile of the state that is applied. */
  profile?: Uint8Array | undefined;
  shutter?: Shutter | false | undefined;
  overlays?: readonly Overlay[] | undefined;
  markups: readonly Markup[];
  /** On reformats of the volume that this frame names. They have no drawn form. */
  reformatMarkups?: readonly Markup[] | undefined;
  /** The drawn form of `markups`. */
  markupShapes: readonly Shape[];
  /** What is carried over from the state that is applied. */
  otherShapes?: readonly Shape[] | undefined;
}

export interface Identification {
  label: string;
  description: string;
}

/** ContentLabel is a code string: 16 capitals, digits, spaces or underscores. */
export const toContentLabel = (text: string): string =>
  text
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toUpperCase()
    .replace(/[^A-Z0-9 _]/g, '_')
    .slice(0, 16);

function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const compact = (_: string, value: unknown): unknown => (ArrayBuffer.isView(value) ? String(value) : value);
  return [...Map.groupBy(items, (item) => JSON.stringify(keyOf(item), compact)).values()];
}

function referencesTo(frames: readonly SavedFrame[]): Attributes[] {
  return groupBy(frames, ({ image }) => image.sopInstanceUid).map((group) => {
    const { source } = group[0]!.image;
    return {
      ReferencedSOPClassUID: copyValue(source, 'SOPClassUID'),
      ReferencedSOPInstanceUID: copyValue(source, 'SOPInstanceUID'),
      ReferencedFrameNumber:
        declaredFrames(source) > 1
          ? group.map(({ image }) => image.frameNumber).sort((a, b) => a - b)
          : undefined,
    };
  });
}

/** One item for each different value, with the frames that have it. */
function scopedItems(frames: readonly SavedFrame[], itemOf: (frame: SavedFrame) => Attributes): Attributes[] {
  return groupBy(frames, itemOf).map((group) => ({
    ...itemOf(group[0]!),
    ReferencedImageSequence: referencesTo(group),
  }));
}

/** An area may reach beyond the image, but readers, dciodvfy among them, misread a negative corner. */
function clipped({ left, top, right, bottom }: Rectangle, { columns, rows }: Description): Rectangle {
  const part = {
    left: Math.max(0, left),
    top: Math.max(0, top),
    right: Math.min(columns, right),
    bottom: Math.min(rows, bottom),
  };
  return part.right - part.left > 1 && part.bottom - part.top > 1
    ? part
    : { left: 0, top: 0, right: columns, bottom: rows };
}

function areaItem({ area: { rectangle, size, aspectRatio }, spatial, image }: SavedFrame): Attributes {
  const part = clipped(rectangle, image);
  // Pixel centres, counted from 1.
  const pixels = { ...part, left: part.left + 1, top: part.top + 1 };
  const { scale } = image;
  const measured =
    scale?.calibration === 'calibrated' &&
    Math.abs(scale.rowSpacing / scale.columnSpacing - aspectRatio) < 1e-6;
  const rowSpacing = size.mode === 'TRUE SIZE' ? size.rowSpacing : measured ? scale.rowSpacing : undefined;
  return {
    DisplayedAreaTopLeftHandCorner: fromDisplay(pixels, spatial, [0, 0]),
    DisplayedAreaBottomRightHandCorner: fromDisplay(pixels, spatial, [1, 1]),
    PresentationSizeMode: size.mode,
    PresentationPixelMagnificationRatio:
      size.mode === 'MAGNIFY' ? Math.min(MOST_RATIO, Math.max(LEAST_RATIO, size.ratio)) : undefined,
    ...(rowSpacing
      ? { PresentationPixelSpacing: [rowSpacing, rowSpacing / aspectRatio] }
      : {
          PresentationPixelAspectRatio:
            aspectRatio === 1 ? [1, 1] : [Math.round(aspectRatio * 10_000), 10_000],
        }),
  };
}

const overlaysOf = ({ overlays, image }: SavedFrame): readonly Overlay[] => overlays ?? image.overlays;

/** An overlay that the image has is only activated. */
const isImagePlane = ({ bits }: Overlay, { image }: SavedFrame): boolean =>
  image.overlays.some((plane) => plane.bits === bits);

/** All that a state has only one of. Frames that differ in it need separate states. */
function wholeState(frame: SavedFrame): Attributes {
  const { image, spatial, invert, shutter = image.shutter } = frame;
  const grey = image.kind === 'grey';
  const { modalityTransform = image.modalityTransform } = frame;
  const { presentation = { kind: image.inverted ? 'inverse' : 'identity' } } = frame;
  const planes = overlaysOf(frame).filter((plane) => !isImagePlane(plane, frame));
  return Object.assign(
    { ImageRotation: spatial.rotation, ImageHorizontalFlip: spatial.flip ? 'Y' : 'N' },
    shutter &&
      shutterModule(
        writableShutter(shutter, image, frame.area.aspectRatio, [...image.overlays, ...planes]),
        !grey,
      ),
    grey && modalityModule(modalityTransform, image.source),
    grey && presentationModule(presentation, invert),
    ...planes.map(overlayPlane),
  ) as Attributes;
}

/** Overlays and carried shapes get a layer for each colour. */
function layerModules(frames: readonly SavedFrame[]): Attributes {
  const layers: Attributes[] = [];
  const names = new Map<string, string>();
  const layer = (colour: Colour, description: string, name = `LAYER ${layers.length + 1}`): string => {
    const key = `${description} ${colour.join()}`;
    if (names.has(key)) return names.get(key)!;
    names.set(key, name);
    layers.push({
      GraphicLayer: name,
      GraphicLayerOrder: layers.length + 1,
      GraphicLayerDescription: description,
      GraphicLayerRecommendedDisplayGrayscaleValue: toPValue(colour),
      GraphicLayerRecommendedDisplayCIELabValue: toCieLab(colour),
    });
    return name;
  };
  const annotation = (frame: SavedFrame, shapes: readonly Shape[], name: () => string): Attributes[] => {
    const objects = annotationObjects(shapes);
    return objects
      ? [{ ...objects, GraphicLayer: name(), ReferencedImageSequence: referencesTo([frame]) }]
      : [];
  };
  const annotations = frames.flatMap((frame) =>
    annotation(frame, frame.markupShapes, () =>
      layer(MARKUP_COLOUR, 'Measurements and annotations', MARKUP_LAYER),
    ),
  );
  const activations = overlaysOf(frames[0]!).map(({ group, colour = WHITE }) => [
    tagInGroup('OverlayActivationLayer', group),
    layer(colour, 'Overlays'),
  ]);
  const carried = frames.flatMap((frame) =>
    groupBy(frame.otherShapes ?? [], ({ colour = WHITE }) => colour).flatMap((shapes) =>
      annotation(frame, shapes, () => layer(shapes[0]!.colour ?? WHITE, 'From an earlier state')),
    ),
  );
  return {
    ...(Object.fromEntries(activations) as Attributes),
    GraphicLayerSequence: layers.length > 0 ? layers : undefined,
    GraphicAnnotationSequence:
      annotations.length + carried.length > 0 ? [...annotations, ...carried] : undefined,
  };
}

/** A state's profile takes the place of the image's, so it repeats one that is not sRGB. */
function profileModule({ profile, image: { source } }: SavedFrame): Attributes {
  const own = profile ?? (readColourProfile(source).colourProfile && profileBytes(source));
  return { ICCProfile: { vr: 'OB', value: own ?? srgbProfile() }, ColorSpace: own ? undefined : 'SRGB' };
}

/** As few states as can hold the frames, in one new series. The frames must be of one study. */
export function writeStates(
  frames: readonly SavedFrame[],
  { label, description }: Identification,
  { authorship, seriesNumber }: { authorship: Authorship; seriesNumber: number },
): Attributes[] {
  const { date, time } = localDateTime(authorship.at);
  const seriesUid = createUid();
  const seriesDescription = `State by ${[formatPersonName(authorship.user), authorship.role].filter(Boolean).join(', ')}`;
  const groups = groupBy(frames, (frame) => [
    frame.image.source.string('SOPClassUID'),
    frame.image.kind === 'grey',
    frame.profile ?? readColourProfile(frame.image.source).colourProfile,
    wholeState(frame),
    overlaysOf(frame).map(({ group, colour }) => [group, colour]),
  ]);
  return groups.map((group, i): Attributes => {
    const { source, kind } = group[0]!.image;
    const sopClassUid = kind === 'grey' ? GRAYSCALE_STATE : COLOUR_STATE;
    const markups = group.flatMap(({ markups, image }) =>
      markups.map((markup) => ({
        ...markup,
        image: { uid: image.sopInstanceUid, frame: image.frameNumber },
      })),
    );
    // The private block's format has a reformat's recipe where other images have their UID.
    const reformatMarkups = group
      .flatMap((frame) => frame.reformatMarkups ?? [])
      .map((markup) => ({ ...markup, image: { uid: originOf(markup.image), frame: markup.image.frame } }));
    return {
      ...commonModules(source, { sopClassUid, modality: 'PR', seriesNumber, seriesDescription }, authorship),
      SeriesInstanceUID: seriesUid,
      Laterality: '',
      InstanceNumber: i + 1,
      ContentLabel: toContentLabel(label).trim() || 'UNNAMED',
      ContentDescription: [...description.replace(/[\\\p{Cc}]/gu, ' ').trim()].slice(0, 64).join(''),
      ContentCreatorName: authorship.user,
      PresentationCreationDate: date,
      PresentationCreationTime: time,
      ReferencedSeriesSequence: groupBy(group, ({ image }) => image.source.string('SeriesInstanceUID')).map(
        (series) => ({
          SeriesInstanceUID: copyValue(series[0]!.image.source, 'SeriesInstanceUID'),
          ReferencedImageSequence: referencesTo(series),
        }),
      ),
      ...wholeState(group[0]!),
      DisplayedAreaSelectionSequence: scopedItems(group, areaItem),
      ...(kind === 'grey'
        ? { SoftcopyVOILUTSequence: scopedItems(group, ({ voi }) => voiItem(voi!)) }
        : profileModule(group[0]!)),
      ...layerModules(group),
      ...(markups.length > 0 && privateBlock({ markups })),
      ...(reformatMarkups.length > 0 && privateBlock({ reformatMarkups })),
    };
  });
}
