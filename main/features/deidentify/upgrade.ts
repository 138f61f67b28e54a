import { markOf } from '#app/objects/identifying';
import { openDicomFile } from '../../base/files/dicom-file';
import { explain } from '../../base/files/system-errors';
import type { AuditTrail } from '../../core/access/audit-trail';
import type { LibraryContext } from '../../library/context';
import type { Library } from '../../library/library';
import { pseudonymsFor } from './station';

/** How format 1 ended the audit entry of each de-identification. It kept no other record of them. */
const AUDITED = ', de-identified by "';

/** Enters those who were given a pseudonym before there was a register, once, and before any more are given. */
function registerEarlierPseudonyms(library: LibraryContext, audit: AuditTrail): void {
  const { db } = library.state;
  if (!db.get('SELECT 1 FROM pseudonyms_to_register')) return;
  const until = Number.MAX_SAFE_INTEGER;
  const entries = audit.search({ text: AUDITED, action: 'exported', from: 0, until, limit: until }).reverse();
  const byProfile = Map.groupBy(entries, ({ detail }) =>
    detail.slice(detail.indexOf(AUDITED) + AUDITED.length, -1),
  );
  db.durably(() => {
    for (const [profile, uses] of byProfile) {
      const pseudonyms = pseudonymsFor(library, profile);
      for (const studyUid of new Set(uses.map((entry) => entry.studyUid))) {
        pseudonyms.noteUnregistered(studyUid);
        const study = library.catalog.study(studyUid);
        if (study)
          pseudonyms.of({
            id: study.PatientID,
            name: study.PatientName,
            issuer: study.IssuerOfPatientID,
            universalIssuer: '',
            birthDate: study.PatientBirthDate,
            sex: study.PatientSex,
            studyUid,
          });
      }
    }
    db.run('DELETE FROM pseudonyms_to_register');
  });
}

/** Reads the marks of the objects that were indexed without them, and may be de-identified copies. */
async function readEarlierMarks(library: LibraryContext, signal: AbortSignal): Promise<void> {
  for (const { path, studyUid } of library.catalog.unreadMarks()) {
    // One that cannot be read now is left for the next start.
    using file = await openDicomFile(library.store.absolute(path)).catch(() => undefined);
    if (signal.aborted) return;
    if (!file) continue;
    const mark = markOf(file.dataSet);
    library.catalog.setMark(path, mark);
    if (mark) library.observer.studyChanged(studyUid);
  }
}

/** For a library of format 1. The register is filled before this first waits. What fails is tried at the next start. */
export async function upgradeDeidentification(
  library: Library,
  audit: AuditTrail,
  signal: AbortSignal,
): Promise<void> {
  const report = (error: unknown): void => {
    if (!signal.aborted)
      library.observer.notify(
        'De-identification',
        `Its earlier records could not be read. ${explain(error)}`,
      );
  };
  try {
    registerEarlierPseudonyms(library, audit);
  } catch (error) {
    report(error);
  }
  await library.ready
    .then(() => (signal.aborted ? undefined : readEarlierMarks(library, signal)))
    .catch(report);
}
