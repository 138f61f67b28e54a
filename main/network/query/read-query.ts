import type { QueryLevel } from '#app/contract/nodes';
import type { DataSet } from '#app/dicom/data-set';
import { lookUp, standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { patientKeywords } from '#main/library/description';
import { isUniversal, valueTest } from '#main/library/key-matching';
import { ownerOf } from '#main/library/selection';
import { isIndexedSequence, keysOf } from '#main/library/sequences';
import { Refusal } from '../refusal';
import { levelNames, uniqueKeys, type Model } from './models';
import { QueryStatus } from './statuses';

export const patientCounts = {
  NumberOfPatientRelatedStudies: 'count(*)',
  NumberOfPatientRelatedSeries: 'sum(NumberOfStudyRelatedSeries)',
  NumberOfPatientRelatedInstances: 'sum(NumberOfStudyRelatedInstances)',
} as const satisfies { [K in Keyword]?: string };

const returnOnly = /^(NumberOf.*|Rows|Columns|BitsAllocated|InstanceAvailability)$/;
/** These are in every answer, and are never matched. */
export const alwaysReturned: readonly string[] = [
  'SpecificCharacterSet',
  'QueryRetrieveLevel',
  'RetrieveAETitle',
];
const allLevels: readonly QueryLevel[] = ['patient', 'study', 'series', 'instance'];

export interface Query {
  level: QueryLevel;
  /** The values to match, by keys such as `A` and `A.B`. */
  keys: Record<string, string>;
  /** The keys that each answer carries. */
  returned: string[];
  /** Whether some key is not matched or not returned as asked. */
  partlyIgnored: boolean;
}

function refuse(keyword: Keyword, message: string): never {
  throw new Refusal(QueryStatus.InvalidIdentifier, message, tagOf(keyword));
}

function levelOf(identifier: DataSet, model: Model): QueryLevel {
  const name = identifier.string('QueryRetrieveLevel').toUpperCase();
  const names = model.levels.map((level) => levelNames[level]).join(', ');
  return (
    model.levels.find((level) => levelNames[level] === name) ??
    refuse('QueryRetrieveLevel', `QueryRetrieveLevel must be one of ${names}.`)
  );
}

const isOneValue = (value: string): boolean => value !== '' && !/[*?\\]/.test(value);

/** PS3.4 C.4.1.2.1 and C.4.2.2.1 */
function requireHierarchy(identifier: DataSet, model: Model, level: QueryLevel): void {
  for (const above of model.levels.slice(0, model.levels.indexOf(level))) {
    const keyword = uniqueKeys[above];
    if (!isOneValue(identifier.string(keyword)))
      refuse(keyword, `Level ${levelNames[level]} needs one ${keyword}.`);
  }
}

/** Older devices write dates with dots and times with colons. */
function valueOf(item: DataSet, keyword: Keyword): string {
  const vr = standardVr(tagOf(keyword));
  const value = item.string(keyword);
  return vr === 'DA' ? value.replaceAll('.', '') : vr === 'TM' ? value.replaceAll(':', '') : value;
}

/** An empty sequence or item asks for all that is kept of it. Attributes with no keyword come out as `?`. */
function readKeys(item: DataSet, prefix = ''): [key: string, value: string][] {
  return item.elements.flatMap(({ tag }): [string, string][] => {
    if ((tag & 0xffff) === 0) return [];
    const keyword = lookUp(tag)?.keyword;
    if (!keyword) return [['?', '']];
    if (!isIndexedSequence(keyword)) return [[prefix + keyword, valueOf(item, keyword)]];
    const [first, second] = item.items(keyword);
    if (second) refuse(keyword, `${keyword} may hold one item only.`);
    const within = first ? readKeys(first, `${prefix}${keyword}.`) : [];
    return within.length > 0 ? within : keysOf(keyword).map((key) => [prefix + key, '']);
  });
}

function holderOf(key: string, level: QueryLevel): QueryLevel | undefined {
  if (key in patientCounts || (patientKeywords as readonly string[]).includes(key)) return 'patient';
  return key === 'InstanceAvailability' ? level : ownerOf(key, level === 'patient' ? 'study' : level);
}

function checkValue(key: string, value: string): void {
  const path = key.split('.') as Keyword[];
  try {
    valueTest(path.at(-1)!, value);
  } catch {
    refuse(path[0]!, `${path.at(-1)} is malformed or too long.`);
  }
}

/** What a C-FIND asks for. Throws a Refusal. */
export function readQuery(identifier: DataSet, model: Model, relational: boolean): Query {
  const level = levelOf(identifier, model);
  if (!relational) requireHierarchy(identifier, model, level);
  return queryFor(level, readKeys(identifier), relational);
}

/** The query with these keys, of which the last counts where one is repeated. Throws a Refusal. */
export function queryFor(
  level: QueryLevel,
  keys: [key: string, value: string][],
  relational: boolean,
): Query {
  const query: Query = { level, keys: {}, returned: [], partlyIgnored: false };
  for (const [key, value] of new Map(keys)) {
    if (alwaysReturned.includes(key)) continue;
    const holder = holderOf(key, level);
    const below = holder !== undefined && allLevels.indexOf(holder) > allLevels.indexOf(level);
    const matched = holder !== undefined && !returnOnly.test(key) && (relational || !below);
    if (holder && !below) query.returned.push(key);
    if (isUniversal(value) ? !holder || below : !matched) query.partlyIgnored = true;
    if (!matched || isUniversal(value)) continue;
    checkValue(key, value);
    query.keys[key] = value;
  }
  return query;
}

/** The unique keys of a C-MOVE or C-GET. None may be left open at its own level, which would send everything. */
export function readRetrieval(
  identifier: DataSet,
  model: Model,
  relational: boolean,
): Record<string, string> {
  const level = levelOf(identifier, model);
  if (!relational) requireHierarchy(identifier, model, level);
  const keys: Record<string, string> = {};
  for (const one of model.levels.slice(0, model.levels.indexOf(level) + 1)) {
    const keyword = uniqueKeys[one];
    const value = identifier.string(keyword);
    if (one !== level && isUniversal(value)) continue;
    if (!(one === 'patient' ? [value] : value.split('\\')).every(isOneValue))
      refuse(keyword, `${keyword} must be given, without wildcards.`);
    keys[keyword] = value;
  }
  const issuer = identifier.string('IssuerOfPatientID');
  if (keys.PatientID && issuer) {
    checkValue('IssuerOfPatientID', issuer);
    keys.IssuerOfPatientID = issuer;
  }
  return keys;
}
