import type { Prefetch, RuleLine, RulePreview } from '#app/contract/rules/rules';
import { PatientField } from '#app/contract/settings';
import { localDateTime, normalizeDate } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { explain } from '../../base/files/system-errors';
import { titleOf } from '../../jobs/selection';
import type { NewJob } from '../../jobs/work';
import type { StudyRecord } from '../../library/catalog';
import { patientKeywords, type PatientValues } from '../../library/description';
import type { Library } from '../../library/library';
import { conflictingFields, patientValuesOf } from '../../library/patients';
import { purgedCount } from '../../library/purged';
import type { PendingAction } from '../../library/rule-records';
import type { Peer } from '../../network/nodes/peer';
import { find } from '../../network/query/find';
import type { RetrievePlan } from '../transfer';
import { startRecalls } from './archive';
import type { RuleContext } from './context';
import { asRule, note, recentStudies, studies } from './record';

const YEAR = 365.25 * 86_400_000;
const SAME = 'SAME';
const PREVIEWED_PATIENTS = 3;

/** The new order or study whose priors are wanted. */
export interface PrefetchTrigger {
  on: 'order' | 'study';
  studyUid: string;
  patient: PatientValues;
  modalities: string[];
  bodyParts: string[];
}

interface Prior {
  peer: Peer;
  match: Match;
}

export function occasionOf({ catalog }: Library, study: StudyRecord): PrefetchTrigger {
  const sql = "SELECT DISTINCT BodyPartExamined AS part FROM series WHERE study = ? AND part <> ''";
  return {
    on: 'study',
    studyUid: study.StudyInstanceUID,
    patient: patientValuesOf(study),
    modalities: study.ModalitiesInStudy.split('\\').filter(Boolean),
    bodyParts: catalog.db.all<{ part: string }>(sql, study.id).map(({ part }) => part),
  };
}

export function occasionOfOrder(values: Match): PrefetchTrigger {
  const patient = Object.fromEntries(patientKeywords.map((keyword) => [keyword, values[keyword] ?? '']));
  return {
    on: 'order',
    studyUid: values.StudyInstanceUID ?? '',
    patient: patient as PatientValues,
    modalities: values.Modality ? [values.Modality] : [],
    bodyParts: values.BodyPartExamined ? [values.BodyPartExamined] : [],
  };
}

const overlap = (wanted: readonly string[], given: readonly string[]): boolean =>
  wanted.length === 0 ||
  wanted.some((one) => given.some((other) => one.toUpperCase() === other.toUpperCase()));
const resolve = (codes: readonly string[], own: readonly string[]): string[] =>
  codes.flatMap((code) => (code.toUpperCase() === SAME ? own : code));

/** An ID with a wildcard in it would name other patients. */
const applies = (rule: Prefetch, { patient, modalities }: PrefetchTrigger): boolean =>
  /^[^*?\\]+$/.test(patient.PatientID) && overlap(rule.forModalities, modalities);

export function owePrefetch({ state, settingsStore }: Library, trigger: PrefetchTrigger): void {
  for (const rule of settingsStore.current.rules.prefetch) {
    if (!rule.enabled || !rule.on.includes(trigger.on) || !applies(rule, trigger)) continue;
    const key = JSON.stringify([rule.name, trigger.studyUid]);
    state.rules.owe({
      kind: 'prefetch',
      key,
      studyUid: '',
      detail: { rule: rule.name, trigger },
      attempts: 0,
      dueAt: 0,
    });
  }
}

/** A name may change between visits. The ID, its issuer, the birth date and the sex may not. */
function isSamePatient(patient: PatientValues, match: Match): boolean {
  const other = {
    PatientName: '',
    PatientID: '',
    IssuerOfPatientID: '',
    PatientBirthDate: '',
    PatientSex: '',
    ...match,
  };
  const issuers = new Set([patient.IssuerOfPatientID, other.IssuerOfPatientID].filter(Boolean));
  const fields = PatientField.options.filter((field) => field !== 'PatientName');
  return (
    other.PatientID === patient.PatientID &&
    issuers.size < 2 &&
    conflictingFields(patient, other, fields).length === 0
  );
}

/** Newest first. A prior that does not state its body part is taken, since many do not. */
async function findPriors(
  context: RuleContext,
  rule: Prefetch,
  trigger: PrefetchTrigger,
  signal: AbortSignal,
): Promise<Prior[]> {
  const from = localDateTime(new Date(Date.now() - rule.years * YEAR)).date;
  const [modalities, bodyParts] = [
    resolve(rule.modalities, trigger.modalities),
    resolve(rule.bodyParts, trigger.bodyParts),
  ];
  const found: Prior[] = [];
  for (const id of rule.nodes) {
    const peer = context.nodes.peerOfJob(id);
    const keys = {
      PatientID: trigger.patient.PatientID,
      IssuerOfPatientID: '',
      PatientName: '',
      PatientBirthDate: '',
      PatientSex: '',
      StudyDate: `${from}-`,
    };
    const { matches } = await find(peer, { level: 'study', keys, limit: 0, signal });
    found.push(...matches.map((match) => ({ peer, match })));
  }
  const when = ({ match }: Prior): string => normalizeDate(match.StudyDate ?? '') + (match.StudyTime ?? '');
  const priors = new Map<string, Prior>();
  for (const prior of found.sort((a, b) => when(b).localeCompare(when(a)))) {
    const { peer, match } = prior;
    const uid = match.StudyInstanceUID ?? '';
    if (priors.size === rule.count) break;
    if (!/^[\d.]+$/.test(uid) || uid === trigger.studyUid || priors.has(uid) || when(prior) < from) continue;
    if (!isSamePatient(trigger.patient, match)) continue;
    let stated = {
      modalities: (match.ModalitiesInStudy ?? '').split('\\').filter(Boolean),
      parts: [] as string[],
    };
    if (bodyParts.length > 0 || (modalities.length > 0 && stated.modalities.length === 0)) {
      const keys = { StudyInstanceUID: uid, BodyPartExamined: '' };
      const { matches } = await find(peer, { level: 'series', keys, limit: 0, signal });
      const all = (key: string): string[] => matches.flatMap((series) => series[key] || []);
      stated = { modalities: all('Modality'), parts: all('BodyPartExamined') };
    }
    if (
      overlap(modalities, stated.modalities) &&
      (stated.parts.length === 0 || overlap(bodyParts, stated.parts))
    )
      priors.set(uid, prior);
  }
  return [...priors.values()];
}

function isHere({ catalog }: Library, { StudyInstanceUID, NumberOfStudyRelatedInstances }: Match): boolean {
  const count = catalog.study(StudyInstanceUID!)?.NumberOfStudyRelatedInstances ?? 0;
  return count >= (Number(NumberOfStudyRelatedInstances) || 1);
}

export async function prefetch(
  context: RuleContext,
  { detail: { rule: name, trigger } }: PendingAction<{ rule: string; trigger: PrefetchTrigger }>,
): Promise<undefined> {
  const { library, jobs, audit } = context;
  const rule = library.settings().rules.prefetch.find((one) => one.enabled && one.name === name);
  if (!rule) return;
  const priors = await findPriors(context, rule, trigger, context.task.signal);
  let fetched = 0;
  for (const { peer, match } of priors) {
    const studyUid = match.StudyInstanceUID!;
    library.inUse.touch([studyUid]);
    if (isHere(library, match)) continue;
    fetched++;
    if (purgedCount(library, studyUid) > 0) {
      startRecalls(context, [studyUid]);
      continue;
    }
    const { id, alias } = peer.node;
    const title = titleOf(match);
    const expected = Number(match.NumberOfStudyRelatedInstances) || undefined;
    const wanted: NewJob<RetrievePlan> = {
      kind: 'retrieve',
      title,
      peer: alias,
      studyUids: [studyUid],
      plan: { node: id, target: { studyUid, title, expected, retrieveAeTitle: match.RetrieveAETitle } },
      name: JSON.stringify(['prefetch', studyUid]),
    };
    jobs.add([wanted], false);
    audit.record(asRule(`Prefetch ${name}`), 'added', `Asked ${alias} to send here`, [studyUid]);
  }
  const message = `For a new ${trigger.on}, found ${studies(priors.length)} and asked for ${fetched}.`;
  note(library, 'prefetch', { rule: name, subject: titleOf(trigger.patient), message });
}

export async function previewPrefetch(
  context: RuleContext,
  draft: Prefetch | undefined,
  signal: AbortSignal,
): Promise<RulePreview> {
  const { library } = context;
  const lines: RuleLine[] = [];
  const occasions = recentStudies(library).map((study) => occasionOf(library, study));
  for (const rule of draft ? [draft] : library.settings().rules.prefetch.filter(({ enabled }) => enabled)) {
    const patients = Map.groupBy(
      occasions.filter((one) => applies(rule, one)),
      ({ patient }) => patient.PatientID,
    );
    for (const [trigger] of [...patients.values()].slice(0, PREVIEWED_PATIENTS)) {
      const line = { rule: rule.name, subject: titleOf(trigger!.patient), failed: false };
      try {
        const priors = await findPriors(context, rule, trigger!, signal);
        if (priors.length === 0) lines.push({ ...line, message: 'No prior fits.' });
        for (const { peer, match } of priors) {
          const message = isHere(library, match)
            ? 'It is here already.'
            : `It would be retrieved from ${peer.node.alias}.`;
          lines.push({ ...line, subject: titleOf(match), message });
        }
      } catch (error) {
        lines.push({ ...line, message: explain(error), failed: true });
      }
    }
  }
  return { summary: `The priors of the last ${PREVIEWED_PATIENTS} patients to whom a rule applies.`, lines };
}
