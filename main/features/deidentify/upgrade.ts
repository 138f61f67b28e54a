import { explain } from '../../base/files/system-errors';
import type { AuditTrail } from '../../core/access/audit-trail';
import type { LibraryContext } from '../../library/context';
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

/** For a library of format 1. What fails is tried at the next start. */
export function upgradeDeidentification(library: LibraryContext, audit: AuditTrail): void {
  try {
    registerEarlierPseudonyms(library, audit);
  } catch (error) {
    library.observer.notify('De-identification', `Its earlier records could not be read. ${explain(error)}`);
  }
}
