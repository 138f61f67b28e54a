import type { DataSet } from '#app/dicom/data-set';
import type { Matches, Match } from '#app/dicom/match';
import { allWorklistKeys, isOfStep, partsOf, STEP } from '#app/dicom/worklist-keys';
import { flatten, pathOf } from '#main/dimse/identifier';
import { isUniversal } from '#main/library/key-matching';
import type { Peer } from '#main/network/nodes/peer';
import { typedTest } from '#main/network/worklist/typed-keys';
import { findEach } from '../query/find-each';

export const WORKLIST_FIND = '1.2.840.10008.5.1.4.31';
const MAX_WORKLIST_ITEMS = 50_000;

/** PS3.4 table K.6-1 obliges a provider to match on these. It may ignore any other, so those are matched here too. */
// prettier-ignore
const REQUIRED_MATCHING = [
  'ScheduledStationAETitle', 'ScheduledProcedureStepStartDate', 'ScheduledProcedureStepStartTime', 'Modality',
  'ScheduledPerformingPhysicianName', 'PatientName',
];

/** A key's name in a match, and its path in the message. */
function placeOf(key: string): [name: string, path: string] {
  const given = key.replaceAll('[0]', '');
  const name = given.startsWith(`${STEP}.`) ? given.slice(STEP.length + 1) : given;
  return [name, isOfStep(name) ? `${STEP}.${name}` : given];
}

/**
 * Asks a node's modality worklist for every key that the settings leave on, and for those of `keys`. The step's
 * attributes go by their bare keywords, in `keys` and in the matches; a code's parts as `Sequence.CodeValue`.
 */
export function findWorklist(peer: Peer, keys: Match, signal?: AbortSignal): Promise<Matches> {
  const usual = allWorklistKeys.filter((key) => !peer.settings.exams.keysOff.includes(key)).flatMap(partsOf);
  const given = Object.entries(keys).map(([key, value]) => [...placeOf(key), value] as const);
  const all = [...usual.map((key) => [...placeOf(key), ''] as const), ...given];
  const namesIn = (step: boolean): string[] =>
    all.filter(([name, path]) => (name !== path) === step && name !== STEP).map(([name]) => name);
  const [outer, inner] = [['SpecificCharacterSet', ...namesIn(false)], namesIn(true)];
  const tests = given
    .filter(([name, , value]) => !isUniversal(value) && ![...REQUIRED_MATCHING, outer[0]].includes(name))
    .map(([name, , value]) => [name, typedTest(pathOf(name).at(-1)!, value)] as const);
  const read = (answer: DataSet): Match[] => {
    const common = flatten(answer, outer);
    const steps = answer.items(STEP);
    return (steps.length > 0 ? steps : [answer])
      .map((step) => ({ ...common, ...flatten(step, inner) }))
      .filter((match) => tests.every(([name, test]) => test(match[name] ?? '')));
  };
  return findEach(peer, {
    sopClassUid: WORKLIST_FIND,
    name: 'worklist queries',
    keys: Object.fromEntries(all.map(([, path, value]) => [path, value])),
    limit: MAX_WORKLIST_ITEMS,
    signal,
    read,
  });
}
