import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { ExportOrder, type ExportPlan, type ExportTarget } from '#app/contract/media/export';
import type { JobProfile, RulePreview } from '#app/contract/rules/rules';
import { LIBRARY } from '#app/contract/studies';
import { localDateTime } from '#app/dicom/format';
import { findStorageClass } from '#app/dicom/sop-classes';
import { explain } from '../../base/files/system-errors';
import { profileFor } from '../../library/job-profiles';
import type { Library } from '../../library/library';
import type { Arrival, PendingAction } from '../../library/rule-records';
import { writeLabels } from '../media';
import type { RuleContext } from './context';
import { asRule, lineOf, note, recentStudies, studies } from './record';
import { recordsOf } from './store';

const LOOK_AGAIN_MS = 2000;

export interface RecordingDetail {
  profile: string;
  /** Of the image or folder. It names no patient, and is fixed so that a crash cannot make two. */
  name: string;
  /** The steps that are not to be repeated. */
  asked?: boolean;
  warned?: boolean;
}

/** The profiles that these objects of a study call for. A reader's own markup calls for none. */
function profilesOf(library: Library, studyUid: string, arrivals: readonly Arrival[]): JobProfile[] {
  const { rules } = library.settings();
  if (rules.profiles.length === 0) return [];
  const beganHere = library.catalog
    .instancesOfStudy(studyUid)
    .every(({ uid }) => recordsOf(library).arrival(uid)?.via === 'made');
  const found = arrivals.flatMap(({ via, calledTitle, instanceUid }) => {
    const profile = profileFor(rules, calledTitle);
    if (!profile || via === 'retrieved') return [];
    if (via === 'network') return profile;
    const kind = findStorageClass(library.catalog.classOf(instanceUid) ?? '')?.kind;
    const counts = via === 'import' || (beganHere && kind !== 'presentation-state' && kind !== 'key-objects');
    return counts && profile.recordAlso.includes(via) ? profile : [];
  });
  return [...new Set(found)].filter(({ record, queryReport }) => record !== 'off' || queryReport);
}

export function oweRecording(library: Library, studyUid: string, arrivals: readonly Arrival[]): void {
  for (const { name: profile } of profilesOf(library, studyUid, arrivals)) {
    const { date, time } = localDateTime(new Date());
    const detail: RecordingDetail = {
      profile,
      name: `${date}-${time.slice(0, 6)}-${randomBytes(3).toString('hex')}`,
    };
    const key = JSON.stringify([profile, studyUid]);
    recordsOf(library).owe({ kind: 'record', key, studyUid, detail, attempts: 0, dueAt: 0 });
  }
}

function targetOf({ record, recordTo }: JobProfile, name: string): ExportTarget {
  if (record === 'drive') return { kind: 'drive', drive: recordTo, finalize: true, append: false };
  if (record === 'folder') return { kind: 'folder', path: join(recordTo, name) };
  return { kind: 'iso', path: join(recordTo, `${name}.iso`), overwrite: false };
}

/** One study alone, on a medium of its own. */
function orderFor(library: Library, profile: JobProfile, studyUid: string, name: string): ExportOrder {
  const others = library.settings().media.extras.filter((extra) => extra !== 'viewer');
  return ExportOrder.parse({
    selection: { source: LIBRARY, uids: [studyUid] },
    options: {
      target: targetOf(profile, name),
      medium: profile.medium,
      extras: profile.viewer ? ['viewer', ...others] : others,
      mixPatients: false,
      labelTemplate: profile.label || undefined,
      sourceAeTitle: profile.sourceAeTitle || undefined,
    },
  });
}

/** A label that cannot be saved holds up no disc. */
async function saveLabels(
  folder: string,
  name: string,
  { discs }: ExportPlan,
  logoFile: string,
): Promise<{ message: string; failed: boolean }> {
  const path = join(folder, `${name}.pdf`);
  try {
    await writeLabels(
      path,
      discs.map(({ label }) => label),
      logoFile,
    );
    return { message: `The label of ${discs[0]!.volumeName} is ${path}.`, failed: false };
  } catch (error) {
    return { message: `Its label could not be saved. ${explain(error)}`, failed: true };
  }
}

/** Asks for the study's report and records it. Returns in how many milliseconds to look again, if it must wait. */
export async function record(
  context: RuleContext,
  action: PendingAction<RecordingDetail>,
): Promise<number | undefined> {
  const { library } = context;
  const { studyUid, detail } = action;
  const profile = library.settings().rules.profiles.find(({ name }) => name === detail.profile);
  if (!profile) return undefined;
  const entry = { studyUid, rule: profile.name };
  const caller = asRule(`Job profile ${profile.name}`);
  if (profile.queryReport && !detail.asked) {
    detail.asked = true;
    recordsOf(library).postpone(action);
    try {
      const { source, reports } = await context.exams.fetchReports(studyUid, caller, {
        signal: context.task.signal,
      });
      note(library, 'profiles', {
        ...entry,
        message: `Asked ${source} for its reports, and got ${reports.length}.`,
      });
    } catch (error) {
      note(library, 'profiles', {
        ...entry,
        message: `The report query failed. ${explain(error)}`,
        failed: true,
      });
    }
  }
  // A report that the query has just filed completes the study once more, though it is on this recording.
  const key = `\\${profile.name}`;
  const recorded = recordsOf(library).routed(key, '', studyUid);
  const versions = library.catalog
    .instancesOfStudy(studyUid)
    .map(({ uid, checksum }) => `${uid} ${checksum}`);
  if (profile.record === 'off' || versions.every((version) => recorded.has(version))) return undefined;
  const { fault, heldCount, unmatched, arriving } = library.toRow(library.catalog.study(studyUid)!);
  const doubt =
    fault ||
    (heldCount > 0 && 'Some of its objects are held.') ||
    (unmatched && 'It has yet to be matched to an order.');
  if (doubt && !detail.warned)
    note(library, 'profiles', { ...entry, message: `Its recording waits. ${doubt}`, failed: true });
  detail.warned ||= !!doubt;
  if (doubt || arriving) return LOOK_AGAIN_MS;
  const order = orderFor(library, profile, studyUid, detail.name);
  const { target } = order.options;
  // A crash may have come between the job and the end of this action.
  if ('path' in target && context.media.hasJobFor(target.path)) return undefined;
  const { job, plan } = await context.media.queue(order, context.task);
  recordsOf(library).markRouted(key, '', studyUid, versions);
  context.audit.record(caller, 'exported', `Queued for media (${target.kind})`, [studyUid]);
  note(library, 'profiles', { ...entry, message: `Job ${job.id}: recording to ${job.peer}.` });
  if (profile.labelsTo) {
    const saved = await saveLabels(profile.labelsTo, detail.name, plan, library.settings().media.labelLogo);
    note(library, 'profiles', { ...entry, ...saved });
  }
  return undefined;
}

export function previewProfiles(library: Library): RulePreview {
  const { rules } = library.settings();
  const lines = recentStudies(library).flatMap((study) => {
    const arrivals = recordsOf(library).arrivalsOf(study.StudyInstanceUID);
    const acting = profilesOf(library, study.StudyInstanceUID, arrivals);
    const profile = acting[0] ?? profileFor(rules, arrivals[0]?.calledTitle ?? '');
    if (!profile) return [];
    const acts = acting.length > 0 || arrivals.length === 0;
    const deeds = [
      profile.deidentify && `De-identified by ${profile.deidentify}, if sent here.`,
      !profile.keepReports && 'Reports that are sent here are not kept.',
      acts && profile.queryReport && 'Its report is asked for.',
      acts && profile.record !== 'off' && `Recorded to ${profile.recordTo}.`,
    ];
    return lineOf(study, deeds.filter(Boolean).join(' ') || 'Stored, and nothing more.', profile.name);
  });
  return { summary: `A profile would apply to ${studies(lines.length)} of those that came last.`, lines };
}
