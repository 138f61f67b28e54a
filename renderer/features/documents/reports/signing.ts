import { hasWords } from '#app/objects/report/draft';
import { writeAddendum, writeFinal } from '#app/objects/report/report';
import { studyReport } from '#app/objects/report/study-report';
import { evidenceOf } from '#app/objects/sr/references';
import { draftKeyOf } from '../../../platform/draft-key';
import { attempt, toast } from '../../../ui/components/toast';
import { ownStudyOf } from '../../../viewer/api';
import { signMarkups } from '../../markup';
import { reportDrafts } from '../report-draft';
import { saveIn } from '../studies';
import { signerFor } from './signer';
import { readReports } from './stored';

async function sign(tabId: string): Promise<boolean> {
  const study = ownStudyOf(tabId);
  if (!study) throw new Error('The study is not open.');
  const draftKey = draftKeyOf(study.row);
  const { final, unsigned } = studyReport(await readReports(study.row));
  const draft = await reportDrafts.get(draftKey);
  if (!draft || !hasWords(draft)) {
    if (!final)
      toast('There is nothing to sign. Write findings or an impression first.', { tone: 'warning' });
    return final !== undefined;
  }
  const signer = await signerFor(study.row);
  const uid =
    signer &&
    (await saveIn(study, (source, destination) =>
      final
        ? writeAddendum(source, draft, evidenceOf(final), signer, destination)
        : writeFinal(
            source,
            { ...draft, replaces: unsigned.map((one) => evidenceOf(one)) },
            signer,
            destination,
          ),
    ));
  if (!uid) return false;
  await reportDrafts.change(draftKey, () => null);
  await attempt('Could not lock the report’s markup', () => signMarkups(tabId, uid));
  return true;
}

const signing = new Set<string>();

/**
 * Signs the draft of the tab's own study. True once the study has a durably stored final report and no draft.
 * Otherwise the reader has been told why. The first time, it asks for a name or organization that the settings lack.
 */
export async function signReport(tabId: string): Promise<boolean> {
  if (signing.has(tabId)) return false;
  signing.add(tabId);
  const signed = await attempt('Could not sign the report', () => sign(tabId));
  signing.delete(tabId);
  return signed ?? false;
}
