import { createHash } from 'node:crypto';
import { nameGroups } from '#app/dicom/matching';
import type { Patient } from '#app/view/study-row';
import { unlessFull } from '../base/files/system-errors';
import type { LibraryContext } from './context';
import type { Description } from './description';
import { toPatient } from './patients';

// Drafts, marks and the like are kept by study UID, and outlast the study while it is in the bin. A UID can come
// again with another patient, so what is kept under it has an owner, and anybody else's lies under a key of their own.

type Context = Pick<LibraryContext, 'catalog' | 'state'>;

/** Where what is known of this patient's study is kept, while its UID is not theirs in the library. */
export function ownKey(studyUid: string, { patientName, patientId, birthDate }: Patient): string {
  const name = nameGroups(patientName).join('=').replace(/=+$/, '');
  const digest = createHash('sha256').update(JSON.stringify([name, patientId, birthDate]));
  return `${studyUid} ${digest.digest('hex').slice(0, 24)}`;
}

/** The `ownKey` of whoever has the UID, or had it last. */
export function ownerOf({ catalog, state }: Context, studyUid: string): string | undefined {
  const study = catalog.study(studyUid);
  return study ? ownKey(studyUid, toPatient(study)) : state.owner(studyUid);
}

/** Call it before a study may leave the library. On a full disk it must still be able to, and the bin knows too. */
export function noteOwner({ catalog, state }: Context, studyUid: string): void {
  const study = catalog.study(studyUid);
  if (study) unlessFull(() => state.setOwner(studyUid, ownKey(studyUid, toPatient(study))));
}

/** Where the drafts of a study's `draftKey` are. Opened files share the library's if the patient is the same. */
export function draftsPlace(context: Context, key: string): string {
  const studyUid = /^(.*) [\da-f]{24}$/.exec(key)?.[1];
  if (studyUid === undefined) return key;
  const owner = ownerOf(context, studyUid);
  // Format 1 kept the drafts of opened files under the bare UID, with no owner.
  return owner === key || (!owner && context.state.drafts.has(studyUid)) ? studyUid : key;
}

/** Call it before a study enters the library. The UID then gives only what is this patient's. */
export function claimStudyUid(context: LibraryContext, { study, series }: Description): void {
  const { state, observer } = context;
  const studyUid = study.StudyInstanceUID;
  const [former, next] = [state.owner(studyUid), ownKey(studyUid, toPatient(study))];
  const isSwapped = former !== undefined && former !== next;
  if (!isSwapped && !state.drafts.has(next) && !state.owner(next)) return state.clearOwner(studyUid);
  const gone = isSwapped ? state.drafts.keys(studyUid) : [];
  state.durably(() => {
    if (isSwapped) {
      state.rekey(studyUid, former, series.SeriesInstanceUID);
      state.setOwner(former, former);
    }
    state.rekey(next, studyUid);
    state.clearOwner(studyUid);
  });
  observer.draftsReplaced?.(studyUid, gone);
}
