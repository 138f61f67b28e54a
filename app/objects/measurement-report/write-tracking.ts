import { courseUpTo, dateText } from '../../analysis/track/course';
import type { Tracking } from '../../analysis/track/history';
import type { Finding, Lesion, Visit } from '../../analysis/track/lesion';
import type { DataSet } from '../../dicom/data-set';
import { privateBlock } from '../../dicom/private-block';
import { createUid } from '../../dicom/uid';
import type { Attributes } from '../../dicom/write-data-set';
import { dcm, type Code } from '../sr/code';
import { MEASUREMENT_UID } from '../sr/marks';
import { copied, hierarchy, type Evidence } from '../sr/references';
import {
  CONTAINER,
  codeValue,
  contentItem,
  imageValue,
  personName,
  template,
  textValue,
  type DocumentContext,
} from '../sr/write';
import { measurementReport, numberValue } from './document';
import {
  BASELINE,
  concepts,
  FOLLOW_UP,
  NEW_BASELINE,
  organCodes,
  patientCheckOf,
  planeCodes,
  RECIST,
  responseCodes,
  roleCodes,
  stateCodes,
} from './tracking-codes';
import { LENGTH, LONG_AXIS, SHORT_AXIS, VOLUME } from './write';

type Maybe = Attributes | undefined | false | '' | 0;

const uidValue = (uid: string): Attributes => ({ ValueType: 'UIDREF', UID: copied(uid) });
const about = (name: Code, value: Maybe): Attributes[] =>
  value ? [contentItem('HAS OBS CONTEXT', name, value)] : [];
const holding = (name: Code, value: Maybe, below?: Attributes[]): Attributes[] =>
  value ? [contentItem('CONTAINS', name, value, below)] : [];
const modifier = (name: Code, value: Code): Attributes =>
  contentItem('HAS CONCEPT MOD', name, codeValue(value));

function group(name: string, uid: string, items: Attributes[]): Attributes {
  return contentItem(
    'CONTAINS',
    concepts.group,
    { ...CONTAINER, ContentTemplateSequence: template('1501') },
    [...about(concepts.name, textValue(name)), ...about(concepts.uid, uidValue(uid)), ...items],
  );
}

/** TID 1502, and which study it is. */
const timePointOf = (
  { studyUid, date, time, isBaseline }: Visit,
  index: number,
  pointDate: string,
): Attributes[] => [
  ...about(concepts.timePoint, textValue(dateText(pointDate))),
  ...about(concepts.timePointType, codeValue(index === 0 ? BASELINE : FOLLOW_UP)),
  ...about(concepts.timePointType, isBaseline && codeValue(NEW_BASELINE)),
  ...about(concepts.timePointOrder, numberValue(index + 1, '')),
  ...about(concepts.study, uidValue(studyUid)),
  ...about(concepts.date, { ValueType: 'DATE', Date: date }),
  ...about(concepts.time, time && { ValueType: 'TIME', Time: time }),
];

/** An image with no frame of reference has a space that is no UID. */
const inSpace = ({ place }: Finding): boolean => !!place && !place.space.includes(' ');

function lesionGroup(
  lesion: Lesion,
  finding: Finding,
  studyUid: string,
  timePoint: Attributes[],
): Attributes {
  const { size, place, image, state, unusable, modality, plane, thickness, measurementUid } = finding;
  const axis = (name: Code, millimetres: number | undefined, line: number): Attributes[] =>
    holding(
      name,
      millimetres && numberValue(millimetres, 'mm'),
      inSpace(finding) && place!.lines[line]
        ? [
            contentItem('INFERRED FROM', concepts.source, {
              ValueType: 'SCOORD3D',
              GraphicType: 'POLYLINE',
              GraphicData: place!.lines[line].flat(),
              ReferencedFrameOfReferenceUID: copied(place!.space),
            }),
          ]
        : [],
    );
  return group(lesion.name, lesion.uid, [
    ...timePoint,
    ...about(concepts.origin, uidValue(lesion.origin)),
    ...about(MEASUREMENT_UID, measurementUid && uidValue(measurementUid)),
    ...about(concepts.modality, modality && codeValue(dcm(modality, modality))),
    ...about(concepts.plane, plane && codeValue(planeCodes[plane])),
    ...about(concepts.thickness, thickness && numberValue(thickness, 'mm')),
    modifier(concepts.site, organCodes[lesion.organ]),
    ...axis(size?.short ? LONG_AXIS : LENGTH, size?.long, 0),
    ...axis(SHORT_AXIS, size?.short, 1),
    ...holding(VOLUME, size?.millilitres && numberValue(size.millilitres, 'cm³'), [
      modifier(concepts.method, dcm('126030', 'Sum of segmented voxel volumes')),
    ]),
    ...holding(concepts.source, image && imageValue({ ...image, studyUid })),
    ...holding(concepts.role, codeValue(roleCodes[lesion.role])),
    ...holding(concepts.state, state && codeValue(stateCodes[state])),
    ...holding(concepts.unusable, unusable && textValue(unusable)),
  ]);
}

/** A category that the reader has not confirmed is not written. */
function summaryGroup(
  { course, assessments, confirmations }: Tracking,
  index: number,
  timePoint: Attributes[],
): Attributes[] {
  const [{ sum, fromBaseline, fromNadir }, confirmed] = [assessments[index]!, confirmations[index]];
  const number = (name: Code, value: number | undefined, unit: string): Attributes[] =>
    holding(name, value !== undefined && numberValue(value, unit));
  const items = [
    ...number(concepts.sum, sum, 'mm'),
    ...number(concepts.fromBaseline, fromBaseline?.percent, '%'),
    ...number(concepts.fromNadir, fromNadir?.percent, '%'),
    ...holding(concepts.response, confirmed && codeValue(responseCodes[confirmed.response])),
    ...holding(
      concepts.confirmedBy,
      confirmed?.by && { ValueType: 'PNAME', PersonName: personName(confirmed.by) },
    ),
    ...holding(concepts.confirmedAt, confirmed?.at && { ValueType: 'DATETIME', DateTime: confirmed.at }),
  ];
  return items.length > 0 || course.points[index]!.visits[0]!.isBaseline
    ? [group('All lesions', createUid(), [...timePoint, modifier(concepts.method, RECIST), ...items])]
    : [];
}

/**
 * TID 1500, with a group for each lesion in each study up to a time point, so that this one object gives the whole
 * table. `replaces` are the study's earlier reports of this kind.
 */
export function writeTracking(
  source: DataSet,
  tracking: Tracking,
  index: number,
  replaces: readonly Evidence[],
  context: DocumentContext,
): Attributes {
  const { lesions, points } = courseUpTo(tracking.course, index);
  const groups = points.flatMap(({ visits, date }, i) => [
    ...visits.flatMap((visit) =>
      lesions.flatMap((lesion): Attributes[] => {
        const finding = visit.findings.find((one) => one.lesion === lesion.uid);
        return finding ? [lesionGroup(lesion, finding, visit.studyUid, timePointOf(visit, i, date))] : [];
      }),
    ),
    ...summaryGroup(tracking, i, timePointOf(visits[0]!, i, date)),
  ]);
  const cited = points
    .flatMap(({ visits }) => visits)
    .flatMap(({ studyUid, findings }) =>
      findings.flatMap(({ image }) => (image ? { ...image, studyUid } : [])),
    );
  const images = [...new Map(cited.map((image) => [`${image.uid} ${image.frame}`, image])).values()];
  return {
    ...measurementReport(source, context, { groups, images, inSpace: true }),
    SeriesDescription: 'Lesion tracking',
    PredecessorDocumentsSequence: hierarchy(replaces),
    ...privateBlock({ patientCheck: patientCheckOf(source.string('PatientID')) }),
  };
}
