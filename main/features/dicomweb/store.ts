import { PLACEHOLDER } from '#app/contract/studies';
import { isPlausibleUid } from '#app/dicom/uid';
import { explain } from '../../base/files/system-errors';
import { Status } from '../../dimse/command';
import { printable } from '../../dimse/ending';
import { PeerError } from '../../dimse/peer-error';
import { termsFor } from '../../library/job-profiles';
import type { Library } from '../../library/library';
import type { Outcome } from '../../library/outcome';
import { storageOffer } from '../../network/storage/offer';
import { answerFor, StoreStatus } from '../../network/storage/statuses';
import { parseMediaType } from '../../network/web/media-type';
import { readMultipart } from '../../network/web/multipart';
import type { Transaction } from './context';
import { readHead, type FileHead } from './file-head';
import { HttpError, STALL_MS } from './reply';
import { DICOM } from './retrieve';
import { sendReport, StowStatus, type Result } from './store-report';
import { urlOf } from './target';

/** What rules and settings know such objects by. A user's name could pass for a node's title. */
const CALLING_TITLE = 'DICOMWEB';
/** Bounds the report. */
const MAX_PARTS = 100_000;

type Verdict = Omit<Result, 'sopClassUid' | 'sopInstanceUid'>;
type Files = Iterable<AsyncIterable<Uint8Array>> | AsyncIterable<AsyncIterable<Uint8Array>>;

const failure = (code: number, reason: string): Verdict => ({ failed: true, code, reason });

function filesIn({ request }: Transaction): Files {
  const header = request.headers['content-type'] ?? '';
  const { essence, boundary } = parseMediaType(header);
  const partType = /;\s*type="?([^";\s]+)/i.exec(header)?.[1]?.toLowerCase() ?? DICOM;
  if (request.headers['content-encoding']?.match(/^(?!identity$)./i))
    throw new HttpError(415, 'A compressed request is not taken.');
  if (essence === DICOM) return [request];
  if (essence !== 'multipart/related' || partType !== DICOM)
    throw new HttpError(415, `Send multipart/related of ${DICOM}.`);
  if (!boundary) throw new HttpError(400, 'The request names no multipart boundary.');
  return (async function* () {
    for await (const { body } of readMultipart(request, boundary)) yield body;
  })();
}

/** What negotiation and the C-STORE request would have settled. */
function refusalOf({ core, target }: Transaction, head: FileHead): Verdict | undefined {
  const settings = core.library.settings();
  const terms = termsFor(settings.rules, CALLING_TITLE, '');
  const offer = storageOffer(head.sopClassUid, CALLING_TITLE, settings, [], terms);
  if (!offer) return failure(Status.ClassNotSupported, 'Its SOP class is not taken here.');
  if (!offer.chooseSyntax([head.transferSyntaxUid]))
    return failure(StowStatus.SyntaxNotSupported, 'Its transfer syntax is not taken here.');
  if (!isPlausibleUid(head.sopInstanceUid) && !(settings.intake.validation === 'off' && head.sopInstanceUid))
    return failure(StoreStatus.Invalid, 'Its SOP instance UID is missing or malformed.');
  if (target.studyUid && head.studyUid !== target.studyUid)
    return failure(StowStatus.OtherStudy, 'It is not of the study that the request names.');
  return undefined;
}

/** C-STORE answers a held or discarded object with success. Here the sender is told that it cannot be retrieved. */
function verdictOn(library: Library, outcome: Outcome, sentUid: string, root: string): Verdict {
  const code = answerFor(outcome).Status;
  if (outcome.kind === 'rejected') return failure(code, outcome.reason);
  if (outcome.kind === 'held')
    return { code: StowStatus.Held, reason: `It is held until a person decides. ${outcome.reason}` };
  const stored = library.catalog.instance(outcome.uid);
  if (!stored)
    return {
      code: StowStatus.NotFiled,
      reason: 'It was taken, but by this station’s rules is not filed in a study.',
    };
  // A colour palette, for one, is in no study.
  const hasAddress = ![stored.studyUid, stored.seriesUid].some((uid) => uid.startsWith(PLACEHOLDER));
  const url = hasAddress ? urlOf(root, { ...stored, instanceUid: stored.uid }) : undefined;
  if (outcome.kind === 'duplicate' && library.settings().intake.duplicateInstance === 'ignore')
    return { code: StowStatus.EarlierKept, reason: 'The copy that was here already is kept.', url };
  const warning = code || (outcome.uid === sentUid ? 0 : StoreStatus.ValuesChanged);
  return { code: warning, reason: warning ? 'It was stored with changes.' : '', url };
}

/** STOW-RS. Each object goes the way of a C-STORE, and is durable before the next is read. */
export async function serveStore(transaction: Transaction): Promise<void> {
  const { core, request, target, root, peer } = transaction;
  const { library } = core;
  const files = filesIn(transaction);
  const results: Result[] = [];
  const studyUids = new Set<string>();
  const refuse = (verdict: Verdict, uid = ''): Verdict => {
    core.notify(peer, `${uid ? `Object ${printable(uid)}` : 'An object'} was refused. ${verdict.reason}`);
    return verdict;
  };

  async function store(file: AsyncIterable<Uint8Array>): Promise<Result> {
    const head = await readHead(file, target.studyUid ? 'StudyInstanceUID' : 'SOPInstanceUID');
    if (!head) return refuse(failure(StoreStatus.CannotUnderstand, 'It is not a DICOM Part 10 file.'));
    const { sopClassUid, sopInstanceUid, transferSyntaxUid, assumedCharacterSet, dataSet } = head;
    const named = { sopClassUid, sopInstanceUid };
    const refusal = refusalOf(transaction, head);
    if (refusal) return { ...named, ...refuse(refusal, sopInstanceUid) };
    const titles = { callingAeTitle: CALLING_TITLE, calledAeTitle: '' };
    const outcome = await library.receiver
      .receive({ ...named, ...titles, transferSyntaxUid, assumedCharacterSet }, dataSet)
      .catch((error: unknown) => {
        results.push({ ...named, ...failure(StoreStatus.CannotUnderstand, 'It did not arrive whole.') });
        throw error;
      });
    if (outcome.kind !== 'rejected') studyUids.add(outcome.studyUid);
    if (outcome.kind === 'stored' || outcome.kind === 'held')
      transaction.recordOnce('added', 'Received by STOW-RS', outcome.studyUid);
    return { ...named, ...verdictOn(library, outcome, sopInstanceUid, root) };
  }

  request.setTimeout(STALL_MS);
  let breakage: unknown;
  try {
    for await (const file of files) {
      transaction.checkAccess();
      if (results.length >= MAX_PARTS) throw new HttpError(413, `A request may hold ${MAX_PARTS} objects.`);
      results.push(await store(file));
    }
  } catch (error) {
    breakage = error;
  }
  library.arrivals.transferEnded(studyUids, breakage !== undefined, true);
  if (breakage !== undefined) {
    const reason =
      breakage instanceof PeerError ? 'The request is malformed, or ends too soon.' : explain(breakage);
    if (results.every(({ failed }) => failed))
      throw breakage instanceof PeerError ? new HttpError(400, reason) : (breakage as Error);
    results.push(failure(StoreStatus.CannotUnderstand, `The rest was not stored. ${reason}`));
  }
  if (results.length === 0) throw new HttpError(400, 'The request holds no object.');
  return sendReport(transaction, results);
}
