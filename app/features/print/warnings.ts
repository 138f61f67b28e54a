import { nameWithId } from '../../base/bidi';
import type { CellOrder, Composition, FilmWarning } from '../../contract/print/film';
import { formatPersonName } from '../../dicom/format';
import type { StudyRef, StudyRow } from '../../view/study-row';
import { transformOf } from '../../view/transform';
import { LayoutError } from './boxes';
import { patientsOf } from './captions';
import {
  framingOf,
  gridOf,
  MAX_CELL_PIXELS,
  resolutionOf,
  rulerOf,
  whyUnscaled,
  type Outline,
} from './framing';
import { MARKER_ROOM_MM } from './lettering';
import { sheetsOf, type Sheet } from './sheets';

export type Finding = Pick<FilmWarning, 'kind' | 'message'>;

/** What the checks need to know of the images. */
export interface Inspector {
  inspect(order: CellOrder): Promise<Finding | undefined>;
  rows(studies: StudyRef[]): Promise<StudyRow[]>;
}

const BLOCKING: FilmWarning['kind'][] = ['empty', 'layout', 'missing', 'no-scale'];
/** In millimetres. */
const SLIVER = 0.2;

/** In tenths, since an image may overflow by less than a millimetre. */
const sized = (width: number, height: number): string =>
  `${Number(width.toFixed(1))} × ${Number(height.toFixed(1))} mm`;

export function trueSizeFinding(order: CellOrder, frame: Outline): Finding | undefined {
  if (rulerOf(order, frame).unit !== 'mm') return { kind: 'no-scale', message: whyUnscaled(frame) };
  const { shape, camera } = framingOf(order, frame, undefined);
  const { toCanvas } = transformOf(shape, camera, {
    width: order.width,
    height: order.height,
    pixelsPerMm: 1,
  });
  const [[x0, y0], [x1, y1]] = [toCanvas([0, 0]), toCanvas([frame.columns, frame.rows])];
  const [width, height] = [Math.abs(x1 - x0), Math.abs(y1 - y0)];
  // A presentation state may turn it further, so then it must fit either way.
  const room = order.cell.view.stateUid ? Math.min(order.width, order.height) : Infinity;
  if (width <= Math.min(room, order.width) + SLIVER && height <= Math.min(room, order.height) + SLIVER) {
    const beyond = Math.max(
      -x0,
      -x1,
      -y0,
      -y1,
      ...[x0, x1].map((x) => x - order.width),
      ...[y0, y1].map((y) => y - order.height),
    );
    const message =
      'At true size it is panned partly out of its cell. Choose “Fit the cell” to print all of it.';
    return beyond > SLIVER ? { kind: 'cropped', message } : undefined;
  }
  return {
    kind: 'cropped',
    message: `At true size it is ${sized(width, height)} and its cell is ${sized(order.width, order.height)}, so its edges ${room < Infinity ? 'may be' : 'are'} cut off.`,
  };
}

const colourFinding = ({ colour, cell: { view, parts } }: CellOrder): Finding | undefined =>
  !colour && (view.fusion || view.overlays?.length || parts?.length)
    ? { kind: 'colour', message: 'In grey, its PET or overlays cannot be told from the image under them.' }
    : undefined;

function layoutFault({ preset }: Composition, orders: CellOrder[]): string | undefined {
  for (const order of orders) {
    const { width, height } = gridOf(order, resolutionOf(order, preset));
    if (width * height > MAX_CELL_PIXELS)
      return `An image would have ${width} × ${height} pixels, which is more than ${MAX_CELL_PIXELS / 1e6} million. Give the preset a coarser pixel pitch.`;
    if (order.marker && Math.min(order.width, order.height) < MARKER_ROOM_MM)
      return `True size needs cells of at least ${MARKER_ROOM_MM} mm, for its scale marker.`;
  }
  return undefined;
}

function namesPatient({ look, header, footer, preset }: Composition): boolean {
  const texts = [
    ...[header, footer].filter(({ shown }) => shown),
    ...(preset.annotationFormat ? preset.annotations : []),
  ];
  return look.cornerText || texts.some(({ text }) => /\{(patient|id)\}/.test(text));
}

const warning = ({ kind, message }: Finding, cellIds: string[] = [], sheet?: number): FilmWarning => ({
  kind,
  blocking: BLOCKING.includes(kind),
  message,
  cellIds,
  ...(sheet && { sheet }),
});

async function checkSheet({ number, studies, boxes }: Sheet, inspector: Inspector): Promise<FilmWarning[]> {
  const filled = boxes.flatMap(({ position, order }) => (order ? { position, order } : []));
  const idsOf = (some: typeof filled): string[] => some.map(({ order }) => order.cell.id);
  const warnings: FilmWarning[] = [];
  const patients = patientsOf(await inspector.rows(studies)).map(({ patientName, patientId }) =>
    nameWithId(formatPersonName(patientName), patientId),
  );
  if (patients.length > 1) {
    const message = `Sheet ${number} holds images of ${patients.length} patients: ${patients.join(', ')}.`;
    warnings.push(warning({ kind: 'patients', message }, idsOf(filled), number));
  }
  const alike = new Map<string, { finding: Finding; some: typeof filled }>();
  for (const box of filled) {
    const finding = (await inspector.inspect(box.order)) ?? colourFinding(box.order);
    if (!finding) continue;
    if (!alike.has(finding.message)) alike.set(finding.message, { finding, some: [] });
    alike.get(finding.message)!.some.push(box);
  }
  for (const { finding, some } of alike.values()) {
    const others = some.length > 1 ? ` and ${some.length - 1} more` : '';
    const message = `Sheet ${number}, image ${some[0]!.position}${others}: ${finding.message}`;
    warnings.push(warning({ ...finding, message }, idsOf(some), number));
  }
  return warnings;
}

/** What the user should know before printing. Those that block it come first. */
export async function checkComposition(
  composition: Composition,
  inspector: Inspector,
): Promise<FilmWarning[]> {
  let sheets: Sheet[];
  try {
    sheets = sheetsOf(composition);
  } catch (error) {
    if (error instanceof LayoutError) return [warning({ kind: 'layout', message: error.message })];
    throw error;
  }
  if (sheets.length === 0) return [warning({ kind: 'empty', message: 'There is no image to print.' })];
  const fault = layoutFault(
    composition,
    sheets.flatMap(({ boxes }) => boxes.flatMap(({ order }) => order ?? [])),
  );
  const warnings = fault ? [warning({ kind: 'layout', message: fault })] : [];
  for (const sheet of sheets) warnings.push(...(await checkSheet(sheet, inspector)));
  if (!namesPatient(composition))
    warnings.push(
      warning({ kind: 'anonymous', message: 'Nothing on the film says whose images these are.' }),
    );
  return warnings.sort((a, b) => Number(b.blocking) - Number(a.blocking));
}
