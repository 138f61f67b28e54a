import { createHash } from 'node:crypto';
import { clashLabels, placeLabel, type Clash } from '#app/contract/transfer/clashes';
import { IMPLEMENTATION_CLASS_UID } from '#app/dicom/identity';
import { nameGroups } from '#app/dicom/matching';
import { openDicomFile } from '../../base/files/dicom-file';
import { explain } from '../../base/files/system-errors';
import { AssociationError } from '../../dimse/ending';
import { isTransient } from '../../dimse/peer-error';
import { describe, patientKeywords, type PatientValues } from '../../library/description';
import { disagreements } from '../../library/patient-identity';
import { toPatient } from '../../library/patients';
import type { Peer } from '../nodes/peer';
import type { ServedLibrary } from '../service-context';
import { find } from './find';

// An archive files a study in the chart of its patient ID, or under the order of its accession number. Another
// hospital's numbers mean nothing here, so they are looked up before such a study is sent.

type Keyword = Clash['keyword'];
type Study = PatientValues & Record<'StudyInstanceUID' | 'AccessionNumber', string>;
type Candidate = { studyUid: string; sopInstanceUid: string; file?: { path: string } | undefined };
type Holder = Partial<Study>;

const KEYWORDS = ['PatientID', 'AccessionNumber'] as const;
/** Enough to find whoever has a number, even if it is one that many outside studies have been filed under. */
const MOST_MATCHES = 200;

const valuesOf = (holder: Holder): PatientValues =>
  Object.fromEntries(patientKeywords.map((keyword) => [keyword, holder[keyword] ?? ''])) as PatientValues;

const identityOf = (holder: Holder): unknown[] => [
  nameGroups(holder.PatientName ?? '')
    .join('=')
    .replace(/=+$/, ''),
  holder.PatientID ?? '',
  holder.PatientBirthDate ?? '',
  holder.PatientSex ?? '',
];

/** Archives ignore issuers, so they are ignored here too in deciding whether this is another person. */
const isStranger = (study: Study, holder: Holder): boolean =>
  disagreements(
    { ...study, IssuerOfPatientID: '' },
    { ...holder, PatientID: holder.PatientID || study.PatientID },
  ).length > 0;

function clashesWith(
  study: Study,
  keyword: Keyword,
  holders: readonly Holder[],
  place: Clash['place'],
): Clash[] {
  const [studyUid, value] = [study.StudyInstanceUID, study[keyword]];
  return holders
    .filter((one) => one[keyword] === value && isStranger(study, one))
    .filter((one) => place === 'orders' || one.StudyInstanceUID !== studyUid)
    .map((one) => ({
      studyUid,
      patient: toPatient(study),
      keyword,
      value,
      other: toPatient(valuesOf(one)),
      place,
      seal: createHash('sha256')
        .update(JSON.stringify([keyword, value, identityOf(study), identityOf(one)]))
        .digest('hex'),
    }));
}

/** Format 1 kept no list of imports, but an imported file mostly has another program's header. */
async function isImported(
  { state, catalog, store }: ServedLibrary,
  { studyUid, sopInstanceUid }: Candidate,
): Promise<boolean> {
  if (state.outside.has(studyUid)) return true;
  const stored = state.origins.of(studyUid) ? undefined : catalog.instance(sopInstanceUid);
  using file = stored && (await openDicomFile(store.absolute(stored.path)).catch(() => undefined));
  return !!file && file.meta?.string('ImplementationClassUID') !== IMPLEMENTATION_CLASS_UID;
}

/** The study of an object, if it is from outside. What cannot be read fails when its turn comes. */
async function outsideStudy(library: ServedLibrary, chosen: Candidate): Promise<Study | undefined> {
  if (!chosen.file)
    return (await isImported(library, chosen)) ? library.catalog.study(chosen.studyUid) : undefined;
  using file = await openDicomFile(chosen.file.path).catch(() => undefined);
  return file && describe(file).study;
}

/** Asks the destination who has a number, for as long as it answers queries. */
class Destination {
  /** Why it could not be asked, though it seemed to take queries. */
  warning = '';
  private answers: boolean;
  private readonly known = new Map<string, Holder[]>();

  constructor(
    private readonly peer: Peer,
    private readonly signal: AbortSignal,
  ) {
    this.answers = peer.node.services.includes('query');
  }

  async holders(keyword: Keyword, value: string): Promise<Holder[]> {
    const key = `${keyword} ${value}`;
    if (this.answers && !this.known.has(key)) this.known.set(key, await this.ask(keyword, value));
    return this.known.get(key) ?? [];
  }

  private async ask(keyword: Keyword, value: string, isRepeat = false): Promise<Holder[]> {
    const { peer, signal } = this;
    // A node that takes no queries must not raise a notice at every send.
    const quiet = { ...peer, notify() {} };
    const keys = { PatientSex: '', AccessionNumber: '', [keyword]: value.replace(/[*\\]/g, '?') };
    try {
      const { matches } = await find(quiet, { level: 'study', keys, limit: MOST_MATCHES, signal });
      signal.throwIfAborted();
      return matches;
    } catch (error) {
      signal.throwIfAborted();
      const ending = error instanceof AssociationError ? error.ending.kind : undefined;
      const isOutOfReach = ending
        ? !['aborted', 'disconnected'].includes(ending)
        : peer.node.protocol === 'dicomweb';
      if (isTransient(error) && isOutOfReach) throw error;
      // Orthanc, for one, breaks off the queries of a station that it does not know. One failure may have another cause.
      if (isTransient(error) && !isRepeat) return this.ask(keyword, value, true);
      this.answers = false;
      if (isTransient(error))
        this.warning = `It did not answer whose the patient IDs and accession numbers are there. ${explain(error)}`;
      return [];
    }
  }
}

async function clashesOf(
  library: ServedLibrary,
  study: Study,
  companions: Record<Keyword, Map<string, Study[]>>,
  destination: Destination | undefined,
): Promise<Clash[]> {
  const { catalog, observer, state } = library;
  const found: Clash[] = [];
  for (const keyword of KEYWORDS.filter((one) => study[one])) {
    const value = study[keyword];
    const stored =
      keyword === 'PatientID'
        ? catalog.studiesWithPatientId(value)
        : catalog.studiesWithAccessionNumber(value);
    found.push(
      ...clashesWith(study, keyword, (await destination?.holders(keyword, value)) ?? [], 'node'),
      ...clashesWith(study, keyword, stored, 'library'),
      ...clashesWith(study, keyword, observer.ordersWith?.(keyword, value) ?? [], 'orders'),
      ...clashesWith(study, keyword, companions[keyword].get(value)!, 'job'),
    );
  }
  return [...Map.groupBy(found, ({ seal }) => seal).values()]
    .map(([first]) => first!)
    .filter((clash) => !state.outside.isAccepted(clash));
}

/** Gives `stop` each outside study that clashes, with the reason. Returns what there is to warn of. */
export async function findClashes(
  library: ServedLibrary,
  peer: Peer | undefined,
  objects: readonly Candidate[],
  signal: AbortSignal,
  stop: (studyUid: string, message: string) => void,
): Promise<string> {
  // Pseudonyms are this station's own, and a query would tell the node what it must not learn.
  if (peer?.node.deidentify) return '';
  const outside = new Map<Study, string>();
  for (const [studyUid, [first]] of Map.groupBy(objects, (object) => object.studyUid)) {
    const study = await outsideStudy(library, first!);
    if (study) outside.set(study, studyUid);
  }
  const by = (keyword: Keyword): Map<string, Study[]> =>
    Map.groupBy(outside.keys(), (study) => study[keyword]);
  const companions = { PatientID: by('PatientID'), AccessionNumber: by('AccessionNumber') };
  const destination = peer && new Destination(peer, signal);
  for (const [study, studyUid] of outside) {
    const clashes = await clashesOf(library, study, companions, destination);
    if (peer) library.state.outside.setClashes(study.StudyInstanceUID, peer.node.id, clashes);
    const [first] = clashes;
    if (!first) continue;
    // It names nobody, since it goes to the log.
    const message = `This outside study was not sent: its ${clashLabels[first.keyword]} is someone else’s ${placeLabel(first, peer?.node.alias ?? '')}.`;
    stop(studyUid, message);
  }
  return destination?.warning ?? '';
}

/** For a C-GET, whose caller may be unknown or take no calls. Then only this station's records are looked at. */
export async function findClashesForCaller(
  library: ServedLibrary,
  peer: Peer | undefined,
  objects: readonly Candidate[],
  signal: AbortSignal,
  stop: (studyUid: string, message: string) => void,
): Promise<void> {
  try {
    await findClashes(library, peer, objects, signal, stop);
  } catch (error) {
    if (signal.aborted) return;
    if (!isTransient(error)) throw error;
    await findClashes(library, undefined, objects, signal, stop);
  }
}
