import { Mutex } from 'async-mutex';
import { RequestError } from '#app/base/errors';
import type { TrackingDraft } from '#app/analysis/track/history';
import type { ReportBasis } from '#app/contract/study-requests';
import { LIBRARY } from '#app/contract/studies';
import { STATION } from '#app/contract/users';
import type { DataSet } from '#app/dicom/data-set';
import { parseFile } from '#app/dicom/parse-file';
import {
  currentReports,
  isAddendum,
  isReadersReport,
  isSigned,
  PROSE_CLASSES,
  studyReport,
} from '#app/objects/report/study-report';
import { readStatus, verifiedAt } from '#app/objects/sr/read';
import { readEvidence } from '#app/objects/sr/references';
import { readObjectBytes } from '../base/files/object-bytes';
import { userOf, type Session } from '../base/session';
import { storeOwn } from '../library/intake';
import { draftsPlace } from '../library/study-owner';
import type { Core } from './core';

const uidOf = (document: DataSet): string => document.string('SOPInstanceUID');

function reportIn(file: Uint8Array): DataSet | undefined {
  try {
    const { dataSet } = parseFile(file);
    return isReadersReport(dataSet) ? dataSet : undefined;
  } catch {
    // The library says what is wrong with a file.
    return undefined;
  }
}

/** Why a report may not join those that its study has, or empty. Without `seen`, only a signed one stands in its way. */
function conflictOf(
  report: DataSet,
  existing: readonly DataSet[],
  seen: readonly string[] | undefined,
): string {
  // The request is being repeated.
  if (existing.some((one) => uidOf(one) === uidOf(report))) return '';
  const state = studyReport(existing);
  const follows = isAddendum(report)
    ? readEvidence(report).map(({ uid }) => uid)
    : readStatus(report).predecessors;
  if (state.final && !follows.includes(uidOf(state.final)))
    return 'This study’s report has been signed meanwhile.';
  return seen && currentReports(state).some((uid) => !seen.includes(uid))
    ? 'Someone else has added to this study’s report meanwhile.'
    : '';
}

/** Stores what people make. Reports go one at a time, so that of two from one starting point the second is refused. */
export class ReportGate {
  private readonly turns = new Mutex();

  constructor(private readonly core: Pick<Core, 'library' | 'sources' | 'people' | 'audit'>) {}

  async store(file: Uint8Array, basis: ReportBasis | undefined, session: Session): Promise<string> {
    const { library, audit } = this.core;
    const report = reportIn(file);
    if (!report) return storeOwn(library, file);
    const [studyUid, user, { caller }] = [report.string('StudyInstanceUID'), userOf(session), session];
    return this.turns.runExclusive(async () => {
      const conflict = conflictOf(report, await this.reportsOf(studyUid), basis?.seen);
      if (conflict) throw new RequestError('refused', conflict);
      const isNew = !library.catalog.instance(uidOf(report));
      const uid = await storeOwn(library, file);
      const what = isAddendum(report) ? 'an addendum' : 'a report';
      if (isNew)
        audit.record(caller, 'added', isSigned(report) ? `Signed ${what}` : 'Saved a preliminary report', [
          studyUid,
        ]);
      await this.share(studyUid, basis?.draftKeys ?? [], user);
      return uid;
    });
  }

  private async reportsOf(studyUid: string): Promise<DataSet[]> {
    const { library, sources } = this.core;
    const study = library.catalog.study(studyUid);
    const instances = study ? library.catalog.seriesOf(study).flatMap((series) => series.instances) : [];
    const reports: DataSet[] = [];
    for (const { uid } of instances.filter(({ sopClassUid }) => PROSE_CLASSES.includes(sopClassUid))) {
      // A damaged SR must not keep a study from being reported.
      const bytes = await readObjectBytes(sources.pathOf(LIBRARY, uid), false).catch(() => undefined);
      reports.push(...[(bytes && reportIn(bytes)) ?? []].flat());
    }
    return reports;
  }

  /** When the study's report or its last addendum was signed, at the latest: a signature's time is cut to the second. */
  private async signedAt(studyUid: string): Promise<number | undefined> {
    const { final, addenda } = studyReport(await this.reportsOf(studyUid));
    const at = final && verifiedAt(addenda.at(-1) ?? final);
    return at && at + 1000;
  }

  /** The next reader needs what the report stands on, which for tracked lesions is every study of their course. */
  private async share(studyUid: string, draftKeys: readonly string[], user: string): Promise<void> {
    if (user === STATION) return;
    const { library, people } = this.core;
    const { drafts } = library.state;
    const places = new Set([studyUid, ...draftKeys].map((key) => draftsPlace(library, key)));
    for (const place of places) {
      const course = (drafts.of(place, user).tracking as TrackingDraft | undefined)?.others ?? {};
      for (const uid of Object.keys(course)) places.add(uid);
      const signedAt = place === studyUid ? undefined : await this.signedAt(place);
      people.draftsChanged(place, drafts.share(place, user, signedAt));
    }
  }
}
