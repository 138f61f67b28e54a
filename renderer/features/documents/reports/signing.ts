import { messageOf } from '#app/base/errors';
import type { ReportBasis } from '#app/contract/study-requests';
import type { DataSet } from '#app/dicom/data-set';
import { parseFile } from '#app/dicom/parse-file';
import type { Attributes } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import { addendumText, BLANK, hasWords, sectionWithBlank, type ReportDraft } from '#app/objects/report/draft';
import { outdatedMeasurements } from '#app/objects/report/inserted';
import { readProse } from '#app/objects/report/prose';
import {
  draftFrom,
  verifyReport,
  writeAddendum,
  writeFinal,
  writePreliminary,
  type ReportContent,
} from '#app/objects/report/report';
import { currentReports, studyReport, type StudyReport } from '#app/objects/report/study-report';
import { evidenceOf } from '#app/objects/sr/references';
import { cleanText, type DocumentContext } from '#app/objects/sr/write';
import { draftKeyOf } from '../../../platform/draft-key';
import { confirm } from '../../../ui/components/confirm';
import { attempt, toast } from '../../../ui/components/toast';
import { useNavigation } from '../../../ui/navigation';
import { saveObjects } from '../../../ui/objects';
import { ownStudyOf, studiesOf, type ViewerStudy } from '../../../viewer/api';
import { signMarkups } from '../../markup';
import { saveIn, showSaved } from '../studies';
import { accountName, carriedOn, preliminaryQuotes, reportDrafts } from './drafts';
import { fieldOf, leaveEditor, showEditor, useEditor } from './editor-state';
import { keyImagesOf } from './figures';
import { readMeasurements } from './measurements';
import { signerFor } from './signer';
import { noteSaved, readReports } from './stored';

const isOnShow = (tabId: string): boolean => useNavigation.getState().activeTab === tabId;

/** The reason stands in the editor, which may be on another monitor than the messages. */
function refuse(tabId: string, text: string): false {
  if (isOnShow(tabId)) {
    useEditor.setState({ problem: { tabId, text } });
    showEditor();
  } else toast(text, { tone: 'error', place: tabId });
  return false;
}

/** Whether the draft is what was last signed, as after a crash between storing the report and dropping the draft. */
function isSignedAlready(draft: ReportDraft, { final, addenda }: StudyReport): boolean {
  const last = addenda.at(-1);
  if (draft.addendumTo)
    return (
      last !== undefined &&
      cleanText(readProse(last).sections[0]?.text ?? '') === cleanText(addendumText(draft))
    );
  return final !== undefined && cleanText(addendumText(draftFrom(final))) === cleanText(addendumText(draft));
}

/** Whether the text may be saved as it stands. If not, the reader has been told why. */
async function isReady(
  tabId: string,
  study: ViewerStudy,
  draft: ReportDraft,
  action: string,
): Promise<boolean> {
  const { patientId } = study.row;
  if ((draft.patientId ?? patientId) !== patientId) {
    await reportDrafts.change(draftKeyOf(study.row), (now) => now && { ...now, patientId });
    return refuse(
      tabId,
      'The patient ID was changed after this draft was begun. Check its indication, comparison and findings first.',
    );
  }
  const section = sectionWithBlank(draft);
  if (section) {
    refuse(tabId, `Fill in or delete each ${BLANK} first.`);
    const at = draft[section]!.indexOf(BLANK);
    const field = isOnShow(tabId) ? fieldOf(section) : undefined;
    field?.focus();
    field?.setSelectionRange(at, at + BLANK.length);
    return false;
  }
  if (!draft.inserted) return true;
  const outdated = outdatedMeasurements(draft, (await readMeasurements(tabId, study)).quotes);
  if (outdated.length === 0) return true;
  leaveEditor(tabId);
  const message = `The report gives what no longer matches a measurement in this tab:\n${outdated.slice(0, 8).join('\n')}`;
  return confirm({ title: `${action} with outdated measurements?`, message, action });
}

type Write = (source: DataSet, content: ReportContent, destination: DocumentContext) => Attributes;

const basisOf = (tabId: string, state: StudyReport): ReportBasis => ({
  seen: currentReports(state),
  draftKeys: Object.values(studiesOf(tabId)).map(({ row }) => draftKeyOf(row)),
});

/** Whether the draft's author knows of every report that it would follow or supersede. */
const isAbreast = ({ addendumTo, basis, told = [] }: ReportDraft, state: StudyReport): boolean =>
  addendumTo === state.final?.string('SOPInstanceUID') &&
  (!basis || currentReports(state).every((uid) => basis.includes(uid) || told.includes(uid)));

function newsOf({ addendumTo }: ReportDraft, { final }: StudyReport): string {
  if (final)
    return addendumTo === final.string('SOPInstanceUID')
      ? 'Another addendum was signed after this draft was begun. Read it. Signing again adds yours after it.'
      : 'Another report was signed after this draft was begun. Read it. Signing again adds your text as an addendum.';
  return addendumTo
    ? 'The report that this addendum follows is gone. Signing again makes your text the report.'
    : 'A preliminary report was saved after this draft was begun. Read it. If you go on, yours supersedes it.';
}

/** The reader keeps their text, and the editor shows what came first. */
async function tellOfNews(
  tabId: string,
  { row }: ViewerStudy,
  draft: ReportDraft,
  state: StudyReport,
): Promise<false> {
  const known = { addendumTo: state.final?.string('SOPInstanceUID'), told: currentReports(state) };
  const draftKey = draftKeyOf(row);
  if (!(await reportDrafts.get(draftKey)))
    return refuse(tabId, 'The study’s report has just changed. Read it first.');
  await reportDrafts.change(draftKey, (now) => now && { ...now, ...known });
  return refuse(tabId, newsOf(draft, state));
}

/** Stores the draft, superseding the unsigned reports, and only then drops it. */
async function store(
  tabId: string,
  study: ViewerStudy,
  draft: ReportDraft,
  state: StudyReport,
  write: Write,
): Promise<string | undefined> {
  const given = [state.final ?? [], state.addenda].flat().flatMap((one) => readProse(one).images);
  const keyImages = (await keyImagesOf(study)).filter(
    ({ uid, frame = 1 }) => !given.some((image) => image.uid === uid && (image.frames[0] ?? 1) === frame),
  );
  const content = { ...draft, keyImages, replaces: state.unsigned.map((one) => evidenceOf(one)) };
  let written: Attributes = {};
  const basis = basisOf(tabId, state);
  const uid = await saveIn(
    study,
    (source, destination) => (written = write(source, content, destination)),
    basis,
  ).catch(async (error: unknown) => {
    // The engine refuses the second of two that were written from the same starting point.
    const now = await readReports(study.row).then(studyReport, () => state);
    const news = currentReports(now).filter((one) => !basis.seen.includes(one));
    if (news.length === 0) throw error;
    const own = written.SOPInstanceUID as string;
    return news.includes(own) ? own : void (await tellOfNews(tabId, study, draft, now));
  });
  if (!uid) return undefined;
  noteSaved(study.row, parseFile(encodeFile(written)).dataSet);
  await reportDrafts.change(draftKeyOf(study.row), () => null);
  return uid;
}

async function sign(tabId: string, study: ViewerStudy): Promise<boolean> {
  const draftKey = draftKeyOf(study.row);
  const isSeen = useEditor.getState().open && isOnShow(tabId);
  const state = studyReport(await readReports(study.row));
  const { final } = state;
  const stored = await reportDrafts.get(draftKey);
  if (final && (!stored || !hasWords(stored) || isSignedAlready(stored, state))) {
    if (stored) await reportDrafts.change(draftKey, () => null);
    return true;
  }
  // A final report may also have come as a PDF.
  if (!stored && state.unsigned.length === 0 && study.row.status === 'final') return true;
  const preliminary = carriedOn(state);
  const draft =
    stored ?? (preliminary && { ...draftFrom(preliminary), ...(await preliminaryQuotes.get(draftKey)) });
  if (!draft || !hasWords(draft))
    return refuse(tabId, 'There is nothing to sign. Write findings or an impression.');
  if (!isSeen && !stored) return refuse(tabId, 'This is the preliminary report. Read it, and then sign.');
  if (!isSeen && (draft.author ?? '') !== accountName())
    return refuse(tabId, 'Someone else wrote this draft. Read it, and then sign.');
  if (!isAbreast(draft, state)) return tellOfNews(tabId, study, draft, state);
  if (!(await isReady(tabId, study, draft, 'Sign'))) return false;
  if (!final && study.row.status === 'final') {
    leaveEditor(tabId);
    const message =
      'This study has a signed report that the editor cannot show, such as a PDF. Yours would not be an addendum to it.';
    if (!(await confirm({ title: 'Sign a second report?', message, action: 'Sign' }))) return false;
  }
  const signer = await signerFor(study.row, () => leaveEditor(tabId));
  if (!signer) return false;
  const uid = await store(tabId, study, draft, state, (source, content, destination) =>
    final
      ? writeAddendum(source, content, evidenceOf(final), signer, destination)
      : writeFinal(source, content, signer, destination),
  );
  if (!uid) return false;
  // Keys that are meant for the images must not begin an addendum.
  if (isOnShow(tabId)) leaveEditor(tabId);
  if (await preliminaryQuotes.get(draftKey)) await preliminaryQuotes.change(draftKey, () => null);
  await attempt('Could not lock the report’s markup', () => signMarkups(tabId, uid));
  return true;
}

async function saveUnsigned(tabId: string, study: ViewerStudy): Promise<boolean> {
  const draftKey = draftKeyOf(study.row);
  const state = studyReport(await readReports(study.row));
  const draft = await reportDrafts.get(draftKey);
  if (state.final)
    return refuse(tabId, 'This study has a signed report, so only a signed addendum can follow.');
  if (!draft && carriedOn(state)) return refuse(tabId, 'Nothing has changed since the preliminary report.');
  if (!draft || !hasWords(draft))
    return refuse(tabId, 'There is nothing to save. Write findings or an impression.');
  if (!isAbreast({ ...draft, addendumTo: undefined }, state))
    return tellOfNews(tabId, study, { ...draft, addendumTo: undefined }, state);
  if (
    !(await isReady(tabId, study, draft, 'Save')) ||
    !(await store(tabId, study, draft, state, writePreliminary))
  )
    return false;
  const { inserted, quoted } = draft;
  await preliminaryQuotes.change(draftKey, () => (inserted ? { inserted, quoted } : null));
  return true;
}

/** One step at a time for each tab, so that a key that is pressed twice cannot leave two reports. */
async function takeStep(
  tabId: string,
  failure: string,
  step: (tabId: string, study: ViewerStudy) => Promise<boolean>,
): Promise<boolean> {
  if (useEditor.getState().saving.includes(tabId)) return false;
  useEditor.setState(({ saving }) => ({ saving: [...saving, tabId], problem: undefined }));
  try {
    const study = ownStudyOf(tabId);
    if (!study) throw new Error('The study is not open.');
    return await step(tabId, study);
  } catch (error) {
    return refuse(tabId, `${failure}. ${messageOf(error)}`);
  } finally {
    useEditor.setState(({ saving }) => ({ saving: saving.filter((id) => id !== tabId) }));
  }
}

/**
 * Signs the draft of the tab's own study. True once the study has a durably stored final report and no draft.
 * Otherwise the editor says why. The first time, it asks for a name or organization that the settings lack.
 */
export const signReport = (tabId: string): Promise<boolean> =>
  takeStep(tabId, 'Could not sign the report', sign);

export const savePreliminary = (tabId: string): Promise<boolean> =>
  takeStep(tabId, 'Could not save the report', saveUnsigned);

/** Signs a stored report word for word, such as another maker's that the editor could not hold. */
export const signAsItIs = (tabId: string, report: DataSet): Promise<boolean> =>
  takeStep(tabId, 'Could not sign the report', async (_, { row }) => {
    const state = studyReport(await readReports(row));
    if (state.final) throw new Error('This study has a signed report already.');
    const signer = await signerFor(row);
    const [uid] =
      (signer &&
        (await saveObjects(
          row,
          (destination) => [verifyReport(report, signer, destination)],
          basisOf(tabId, state),
        ))) ??
      [];
    if (!uid) return false;
    await attempt('Could not lock the report’s markup', () => signMarkups(tabId, uid));
    showSaved(tabId, row.uid, uid, 'report', report.string('SOPInstanceUID'));
    return true;
  });
