import { formatAge, formatDate, formatPersonName, formatTime, normalizeDate } from '../dicom/format';
import type { Calibration, Frame, ModalityTransform, Voi } from '../imaging/frame';
import { millimetres } from '../imaging/geometry';
import type { RenderOptions } from '../imaging/pipeline';
import { heightOver } from '../imaging/planes';
import { unturned, type Turn } from '../imaging/turning';
import { sameImage } from '../volume/image-name';
import { derivationOf } from '../volume/recipe';
import { baseOf } from './derived-stacks';
import { planeAt } from './space';
import type { Place, ViewerStack } from './stack';
import { seriesName } from './study';
import type { Patient, StudyRow } from './study-row';
import type { Transform } from './transform';
import type { View } from './view';
import { describeSuvWindow, describeWindow } from './windowing';

const joined = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' · ');

/** Names a patient who matches `own` only in part, with whatever else tells the two apart. */
export function doubtfulPatient(other: Patient, own: Patient): string {
  return [
    formatPersonName(other.patientName) || 'No name',
    `ID ${other.patientId || 'none'}`,
    other.issuer !== own.issuer && (other.issuer ? `issued by ${other.issuer}` : 'with no issuer'),
    other.birthDate ? `born ${formatDate(other.birthDate)}` : own.birthDate && 'with no birth date',
  ]
    .filter(Boolean)
    .join(', ');
}

export function patientLines(row: StudyRow, frame: Frame | undefined): string[] {
  const { patientName, patientId } = frame ?? row;
  return [
    formatPersonName(patientName) || 'No name',
    patientId && `ID ${patientId}`,
    joined(
      formatAge(row.birthDate, row.date, row.age),
      row.sex,
      normalizeDate(row.birthDate) && `born ${formatDate(row.birthDate)}`,
    ),
  ];
}

export const studyMoment = (row: StudyRow): string =>
  `${formatDate(row.date)} ${formatTime(row.time)}`.trim();

/** The institution is the image's own, since a study's objects may come from several. */
export function studyLines(row: StudyRow, frame: Frame | undefined): string[] {
  return [
    studyMoment(row),
    row.description,
    row.accessionNumber && `Accession ${row.accessionNumber}`,
    frame?.institution ?? '',
  ];
}

/** Tomosynthesis and other objects that hold a whole volume state no location. */
function depthOf(place: Place, { frameCount }: Frame): string {
  const parallel = frameCount > 1 && place.stack.derived?.recipe.kind !== 'sections';
  const [first, plane] = parallel ? [planeAt({ ...place, index: 0 }), planeAt(place)] : [];
  return first && plane
    ? `${millimetres(Math.abs(heightOver(first, plane.corner)))} from the first slice`
    : '';
}

export function imageLines({ stack, index }: Place, frame: Frame | undefined): string[] {
  const { sliceLocation, sliceThickness, laterality = '', view, labels = [] } = frame ?? {};
  const { recipe, base = stack } = stack.derived ?? {};
  const phase = (baseOf(stack).axis && baseOf(stack).label) ?? '';
  const side = ({ R: 'Right', L: 'Left', B: 'Both sides' } as Record<string, string>)[laterality];
  return [
    ...labels,
    joined(side, view),
    joined(
      sliceLocation === undefined
        ? frame && depthOf({ stack, index }, frame)
        : `Location ${millimetres(sliceLocation)}`,
      !!sliceThickness && `${millimetres(sliceThickness)} thick`,
    ),
    // A narrow viewport cuts the line's end, and a MIP must not pass for a plain slice.
    joined(
      recipe && derivationOf(recipe).title(recipe),
      seriesName(stack.series),
      phase ? base.series.description : base.title,
    ),
    phase,
    `Image ${index + 1} of ${stack.images.length}`,
  ];
}

/** With the `frame` whose own modality values it acts on, a PET's window reads in SUV. */
export function describeVoi(voi: Voi, frame?: Frame): string {
  if (voi.kind === 'table') return joined(voi.explanation, 'VOI LUT');
  return joined(
    voi.explanation,
    voi.function === 'SIGMOID' && 'Sigmoid',
    (frame && describeSuvWindow(voi, frame)) ?? describeWindow(voi),
  );
}

const isSameRescale = (a: ModalityTransform, b: ModalityTransform): boolean =>
  a.kind === 'rescale' && b.kind === 'rescale' && a.slope === b.slope && a.intercept === b.intercept;

/** The corner's line. A window over differences, or over a state's own rescale, is not in SUV. */
export function windowLine(
  frame: Frame,
  { voi, modalityTransform = frame.modalityTransform }: Pick<RenderOptions, 'voi' | 'modalityTransform'>,
  { subtraction }: Pick<View, 'subtraction'>,
): string {
  const ownValues = !subtraction && isSameRescale(modalityTransform, frame.modalityTransform);
  return voi ? describeVoi(voi, ownValues ? frame : undefined) : '';
}

/** A vertical flip is kept as a half turn and a horizontal flip. */
export function describeTurn({ rotation = 0, flip, tilt }: Turn): string {
  const turn =
    flip && rotation === 180
      ? 'Flipped vertically'
      : joined(rotation > 0 && `Rotated ${rotation}°`, flip && 'Flipped');
  return joined(turn, !!tilt && `Turned ${Math.abs(tilt)}° ${tilt > 0 ? 'clockwise' : 'anticlockwise'}`);
}

export function describeSubtraction(
  { masks, shift }: NonNullable<View['subtraction']>,
  { images }: ViewerStack,
): string {
  const numbers = masks.map((mask) => images.findIndex((image) => sameImage(image, mask)) + 1);
  return `Subtracted · mask ${numbers.join(', ')}${shift.some(Boolean) ? ` · shift ${shift.join(', ')}` : ''}`;
}

export function noticesOf(row: StudyRow, frame: Frame | undefined): string[] {
  const ratio = frame?.lossyRatio ? ` ${Number(frame.lossyRatio.toFixed(1))}:1` : '';
  return [
    row.synthetic ? 'Synthetic: not a real patient' : '',
    row.identifying > 0 ? 'De-identified in part: may still identify' : '',
    frame?.forProcessing ? 'For processing, not for diagnosis' : '',
    frame?.lossy ? `Lossy compression${ratio}` : '',
    ...(frame?.notices ?? []),
    frame?.draft && frame.blank !== 'full' ? 'Reduced quality while moving' : '',
  ];
}

const calibrationNotes: Record<Calibration, string> = {
  calibrated: '',
  unverified: ', magnification unknown',
  region: ' in the ultrasound region',
  estimated: ' estimated',
  detector: ' at the detector',
  scanned: ' on the scanned original',
  curved: ' on the straightened surface',
  projected: ' in projection',
};

/** The longest round length that fits in `room` canvas pixels across the screen. */
export function scaleBar(
  { scale, regions }: Pick<Frame, 'scale' | 'regions'>,
  transform: Transform,
  room: number,
): { length: number; label: string } {
  if (!scale)
    return {
      length: 0,
      label: regions?.some((region) => region.scale) ? 'Scale differs by region' : 'Not calibrated',
    };
  const [x, y] = unturned([1, 0], transform);
  const perMm =
    1 /
    Math.hypot((x * scale.columnSpacing) / transform.scale[0], (y * scale.rowSpacing) / transform.scale[1]);
  const most = room / perMm;
  const power = 10 ** Math.floor(Math.log10(most));
  const mm = power * ([5, 2].find((digit) => digit * power <= most) ?? 1);
  const text = mm >= 10 ? `${mm / 10} cm` : `${Number(mm.toPrecision(1))} mm`;
  return { length: mm * perMm, label: text + calibrationNotes[scale.calibration] };
}
