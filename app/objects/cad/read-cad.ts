import type { DataSet } from '../../dicom/data-set';
import type { Point } from '../../imaging/drawing';
import { pointsIn } from '../presentation/read-graphics';

export const MAMMOGRAPHY_CAD_SR = '1.2.840.10008.5.1.4.1.1.88.50';

const MAX_DEPTH = 64;

/** PS3.16 TID 4000 and those that it includes. All are of the scheme DCM. */
const codes = {
  algorithmName: '111001',
  algorithmVersion: '111003',
  center: '111010',
  summary: '111017',
  detectionPerformed: '111022',
  failedDetections: '111025',
  imageLibrary: '111028',
  outline: '111041',
  renderingIntent: '111056',
  singleImageFinding: '111059',
  successfulDetections: '111063',
  detectionSummary: '111064',
  operatingPoint: '111071',
  maximumOperatingPoint: '111072',
  recommendedOperatingPoint: '111092',
  optional: '111151',
  notForPresentation: '111152',
  succeeded: '111222',
  partlySucceeded: '111223',
  failed: '111224',
  notAttempted: '111225',
  noneSucceeded: '111245',
};

/** CID 6014, in its SNOMED CT, SNOMED RT and older DCM forms. */
const CALCIFICATIONS = ['129769006', '129770007', 'F-01775', 'F-01776', '111104', '111105'];
const MASSES = ['129793001', '129788004', 'F-01796', 'F-01791', '111103'];

export interface Graphic {
  /** A GraphicType. */
  type: string;
  points: Point[];
}

export interface Finding {
  kind: 'calcification' | 'mass' | 'other';
  imageUid: string;
  /** None stands for every frame. */
  frames: number[];
  centre: Point;
  outline: Graphic | undefined;
  /** The lowest operating point at which it shows: 0 if it always does. */
  operatingPoint: number;
}

export interface CadReport {
  /** Names with versions. */
  algorithms: string[];
  /** Those that may be shown. */
  findings: Finding[];
  /** Findings that were meant to be shown, but name no image or no place on it. */
  unplaced: number;
  /** The UIDs of the images on which a detection succeeded, and of those on which one failed. */
  succeeded: Set<string>;
  failed: Set<string>;
  recommendedOperatingPoint: number;
  maximumOperatingPoint: number;
}

const conceptOf = (item: DataSet): string => item.item('ConceptNameCodeSequence')?.string('CodeValue') ?? '';
const valueOf = (item: DataSet | undefined): string =>
  item?.item('ConceptCodeSequence')?.string('CodeValue') ?? '';
const numberOf = (item: DataSet | undefined): number | undefined =>
  item?.item('MeasuredValueSequence')?.number('NumericValue');

function descendants(item: DataSet, depth = 0): DataSet[] {
  if (depth > MAX_DEPTH) throw new Error(`Its content is nested more than ${MAX_DEPTH} deep.`);
  return item.items('ContentSequence').flatMap((child) => [child, ...descendants(child, depth + 1)]);
}

class Tree {
  readonly all: DataSet[];

  constructor(private readonly root: DataSet) {
    this.all = descendants(root);
  }

  named(code: string, among = this.all): DataSet[] {
    return among.filter((item) => conceptOf(item) === code);
  }

  /** With items that are given by reference looked up (PS3.3 C.17.3.2.5). */
  children(item: DataSet): DataSet[] {
    return item.items('ContentSequence').flatMap((child) => {
      const path = child.numbers('ReferencedContentItemIdentifier');
      if (path.length === 0) return child;
      return (
        path
          .slice(1)
          .reduce<DataSet | undefined>((at, n) => at?.items('ContentSequence')[n - 1], this.root) ?? []
      );
    });
  }

  child(item: DataSet, code: string): DataSet | undefined {
    return this.named(code, this.children(item))[0];
  }

  /** The references of the images right under an item, or under its regions. */
  images(item: DataSet): DataSet[] {
    return this.children(item)
      .flatMap((child) => (child.string('ValueType') === 'SCOORD' ? this.children(child) : child))
      .flatMap((child) => child.item('ReferencedSOPSequence') ?? []);
  }
}

const uidOf = (reference: DataSet): string => reference.string('ReferencedSOPInstanceUID');

function middleOf({ type, points }: Graphic): Point | undefined {
  if (type === 'CIRCLE' || points.length < 2) return points[0];
  const middle = (axis: 0 | 1): number => {
    const values = points.map((point) => point[axis]).sort((a, b) => a - b);
    return (values[0]! + values.at(-1)!) / 2;
  };
  return [middle(0), middle(1)];
}

function readFinding(tree: Tree, item: DataSet, operatingPoint: number): Finding | undefined {
  const places = [codes.center, codes.outline].map((code) => tree.child(item, code));
  const [center, outline] = places.map(
    (place) => place && { type: place.string('GraphicType'), points: pointsIn(place, 'GraphicData') },
  );
  const [image] = places.flatMap((place) => (place ? tree.images(place) : []));
  const centre = center?.points[0] ?? (outline && middleOf(outline));
  if (!image || !centre) return undefined;
  const type = valueOf(item);
  return {
    kind: CALCIFICATIONS.includes(type) ? 'calcification' : MASSES.includes(type) ? 'mass' : 'other',
    imageUid: uidOf(image),
    frames: image.numbers('ReferencedFrameNumber'),
    centre,
    outline,
    operatingPoint,
  };
}

/** Adds undefined for a finding that has no place. An optional one with no operating point takes the first above 0. */
function readFindings(tree: Tree, parent: DataSet, inherited: number, found: (Finding | undefined)[]): void {
  for (const item of parent.items('ContentSequence')) {
    const intent = tree.child(item, codes.renderingIntent);
    // What lies within an item that is not for presentation is not shown either (PS3.4 annex O).
    if (valueOf(intent) === codes.notForPresentation) continue;
    const stated =
      intent && numberOf(tree.child(intent, codes.operatingPoint) ?? tree.child(item, codes.operatingPoint));
    const isFinding = conceptOf(item) === codes.singleImageFinding;
    const point = Math.max(inherited, valueOf(intent) === codes.optional ? (stated ?? 1) : 0);
    if (isFinding) found.push(readFinding(tree, item, point));
    readFindings(tree, item, point, found);
  }
}

function readOutcomes(tree: Tree, dataSet: DataSet): Pick<CadReport, 'succeeded' | 'failed'> {
  const library = tree.named(codes.imageLibrary).flatMap((item) => descendants(item));
  const evidence = dataSet
    .items('CurrentRequestedProcedureEvidenceSequence')
    .flatMap((study) => study.items('ReferencedSeriesSequence'));
  const everyImage = (library.length > 0 ? library : evidence).flatMap((item) =>
    item.items('ReferencedSOPSequence'),
  );
  const imagesUnder = (code: string): DataSet[] =>
    tree
      .named(code)
      .flatMap((group) => tree.named(codes.detectionPerformed, tree.children(group)))
      .flatMap((detection) => {
        const images = tree.images(detection);
        return images.length > 0 ? images : everyImage;
      });
  let [succeeded, failed] = [imagesUnder(codes.successfulDetections), imagesUnder(codes.failedDetections)];
  if (succeeded.length + failed.length === 0) {
    const summary = valueOf(tree.named(codes.detectionSummary)[0]);
    const noneSucceeded =
      summary !== codes.notAttempted && valueOf(tree.named(codes.summary)[0]) === codes.noneSucceeded;
    if (summary === codes.succeeded || summary === codes.partlySucceeded) succeeded = everyImage;
    if (summary === codes.failed || summary === codes.partlySucceeded || noneSucceeded) failed = everyImage;
  }
  return { succeeded: new Set(succeeded.map(uidOf)), failed: new Set(failed.map(uidOf)) };
}

export function readCad(dataSet: DataSet): CadReport {
  const tree = new Tree(dataSet);
  const found: (Finding | undefined)[] = [];
  readFindings(tree, dataSet, 0, found);
  const findings = found.filter((finding) => finding !== undefined);
  const algorithms = tree.all.flatMap((item) => {
    const [name, version] = [codes.algorithmName, codes.algorithmVersion].map((code) =>
      tree.child(item, code)?.string('TextValue'),
    );
    return name ? `${name} ${version ?? ''}`.trim() : [];
  });
  const highest = (values: (number | undefined)[]): number =>
    values.reduce<number>((a, b) => Math.max(a, b ?? 0), 0);
  return {
    algorithms: [...new Set(algorithms)],
    findings,
    unplaced: found.length - findings.length,
    ...readOutcomes(tree, dataSet),
    recommendedOperatingPoint: highest(tree.named(codes.recommendedOperatingPoint).map(numberOf)),
    maximumOperatingPoint: highest([
      ...tree.named(codes.maximumOperatingPoint).map(numberOf),
      ...findings.map(({ operatingPoint }) => operatingPoint),
    ]),
  };
}
