import { z } from 'zod';
import { basisOf, courseOf, pointIndexOf } from '../../analysis/track/course';
import type { Confirmation, SavedTracking } from '../../analysis/track/history';
import { sizeOf, type Finding, type Visit } from '../../analysis/track/lesion';
import type { DataSet } from '../../dicom/data-set';
import { normalizeDate, normalizeTime } from '../../dicom/format';
import { readPrivate } from '../../dicom/private-block';
import type { Vector } from '../../imaging/geometry';
import { readCode, sameCode, type Code } from '../sr/code';
import { MEASUREMENT_UID } from '../sr/marks';
import { readEvidence, readHierarchy, type Evidence } from '../sr/references';
import {
  concepts,
  NEW_BASELINE,
  organCodes,
  patientCheckOf,
  planeCodes,
  responseCodes,
  roleCodes,
  stateCodes,
} from './tracking-codes';
import { LENGTH, LONG_AXIS, SHORT_AXIS, VOLUME } from './write';

const MOST_GROUPS = 5000;

const allNamed = (parent: DataSet | undefined, name: Code): DataSet[] =>
  (parent?.items('ContentSequence') ?? []).filter((item) =>
    sameCode(readCode(item.item('ConceptNameCodeSequence')), name),
  );
const named = (parent: DataSet | undefined, name: Code): DataSet | undefined => allNamed(parent, name)[0];
const codeIn = (item: DataSet | undefined): Code | undefined => readCode(item?.item('ConceptCodeSequence'));

/** A code that is not known is refused, since leaving it out would change the category. */
function choiceIn<Key extends string>(group: DataSet, name: Code, codes: Record<Key, Code>): Key | undefined {
  const code = codeIn(named(group, name));
  const key = (Object.keys(codes) as Key[]).find((one) => sameCode(code, codes[one]));
  if (code && !key) throw new Error(`Its ${name.meaning.toLowerCase()} “${code.meaning}” is not known.`);
  return key;
}

function numberIn(group: DataSet, name: Code, unit: string): number | undefined {
  const measured = named(group, name)?.item('MeasuredValueSequence');
  if (!measured) return undefined;
  const value = measured.number('NumericValue') ?? NaN;
  if (!(value > 0 && value < 1e6) || readCode(measured.item('MeasurementUnitsCodeSequence'))?.value !== unit)
    throw new Error(`A ${name.meaning.toLowerCase()} in it is not a number of ${unit}.`);
  return value;
}

function placeIn(group: DataSet): Finding['place'] {
  const items = [LONG_AXIS, LENGTH, SHORT_AXIS]
    .flatMap((axis) => named(named(group, axis), concepts.source) ?? [])
    .filter((item) => item.numbers('GraphicData').filter(Number.isFinite).length === 6);
  const space = items[0]?.string('ReferencedFrameOfReferenceUID');
  const lines = items.map((item) =>
    [0, 3].map((at) => item.numbers('GraphicData').slice(at, at + 3) as Vector),
  );
  return space ? { space, lines } : undefined;
}

function findingIn(group: DataSet, lesion: string, evidence: readonly Evidence[]): Finding {
  const long = numberIn(group, LONG_AXIS, 'mm') ?? numberIn(group, LENGTH, 'mm');
  const reference = named(group, concepts.source)?.item('ReferencedSOPSequence');
  const cited = evidence.find(({ uid }) => uid === reference?.string('ReferencedSOPInstanceUID'));
  return {
    lesion,
    state: choiceIn(group, concepts.state, stateCodes),
    size: long ? sizeOf(long, numberIn(group, SHORT_AXIS, 'mm'), numberIn(group, VOLUME, 'cm3')) : undefined,
    unusable:
      named(group, concepts.unusable) &&
      (named(group, concepts.unusable)!.string('TextValue') || 'Its measurement is not used.'),
    modality: codeIn(named(group, concepts.modality))?.value,
    plane: choiceIn(group, concepts.plane, planeCodes),
    thickness: numberIn(group, concepts.thickness, 'mm'),
    place: placeIn(group),
    image: cited && {
      seriesUid: cited.seriesUid,
      sopClassUid: cited.sopClassUid,
      uid: cited.uid,
      frame: reference!.number('ReferencedFrameNumber'),
    },
    measurementUid: named(group, MEASUREMENT_UID)?.string('UID'),
  };
}

function momentOf(document: DataSet): number {
  const digits =
    normalizeDate(document.string('ContentDate')) +
    normalizeTime(document.string('ContentTime')).padEnd(6, '0');
  return Date.parse(digits.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d).*/, '$1-$2-$3T$4:$5:$6')) || 0;
}

/** What `writeTracking` wrote. Undefined for any other object; throws if it is one, and is damaged. */
export function readTracking(document: DataSet): SavedTracking | undefined {
  const all = document.items('ContentSequence').flatMap((section) => allNamed(section, concepts.group));
  if (!all.some((group) => named(group, concepts.origin))) return undefined;
  if (all.length > MOST_GROUPS) throw new Error('It has too many measurements.');
  const [changedAt, evidence] = [momentOf(document), readEvidence(document)];
  const visits = new Map<string, Visit>();
  const confirmed: [string, Omit<Confirmation, 'basis'>][] = [];
  for (const group of all) {
    const uidOf = (name: Code): string => named(group, name)?.string('UID') ?? '';
    const [studyUid, uid, origin] = [uidOf(concepts.study), uidOf(concepts.uid), uidOf(concepts.origin)];
    if (!studyUid || !uid) throw new Error('A measurement in it lacks its study or its tracking UID.');
    const visit = visits.get(studyUid) ?? {
      ...{ studyUid, lesions: [], findings: [] },
      date: normalizeDate(named(group, concepts.date)?.string('Date') ?? ''),
      time: normalizeTime(named(group, concepts.time)?.string('Time') ?? ''),
      isBaseline: allNamed(group, concepts.timePointType).some((item) =>
        sameCode(codeIn(item), NEW_BASELINE),
      ),
    };
    visits.set(studyUid, visit);
    const response = choiceIn(group, concepts.response, responseCodes);
    if (response) {
      const by = named(group, concepts.confirmedBy)?.string('PersonName') ?? '';
      confirmed.push([
        studyUid,
        { response, by, at: named(group, concepts.confirmedAt)?.string('DateTime') ?? '' },
      ]);
    }
    if (!origin) continue;
    const [role, organ] = [
      choiceIn(group, concepts.role, roleCodes),
      choiceIn(group, concepts.site, organCodes),
    ];
    if (!role || !organ || visit.findings.some(({ lesion }) => lesion === uid))
      throw new Error('A lesion in it lacks its category or site, or is given twice.');
    const name =
      named(group, concepts.name)?.string('TextValue').replace(/\s+/g, ' ').slice(0, 64) || 'Lesion';
    visit.lesions.push({ uid, name, role, organ, origin, changedAt });
    visit.findings.push(findingIn(group, uid, evidence));
  }
  const course = courseOf([...visits.values()]);
  const check = readPrivate(document, 'patientCheck', z.number());
  return {
    uid: document.string('SOPInstanceUID'),
    studyUid: document.string('StudyInstanceUID'),
    order: [changedAt, document.number('SeriesNumber') ?? 0],
    replaces: readHierarchy(document.items('PredecessorDocumentsSequence')).map(({ uid }) => uid),
    visits: [...visits.values()],
    confirmations: confirmed.map(([studyUid, one]) => ({
      ...one,
      basis: basisOf(course, pointIndexOf(course, studyUid)),
    })),
    isReassigned: check !== undefined && check !== patientCheckOf(document.string('PatientID')),
  };
}
