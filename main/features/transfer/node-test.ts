import { messageOf } from '#app/base/errors';
import type { RetrieveTarget } from '#app/contract/jobs';
import type { NodeCheck, QueryLevel } from '#app/contract/nodes';
import { localDateTime } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { findStorageClass, MPPS_CLASS } from '#app/dicom/sop-classes';
import { AssociationError, Rejection } from '../../dimse/ending';
import { UNCOMPRESSED, type Proposal } from '../../dimse/negotiation';
import { PeerError } from '../../dimse/peer-error';
import type { Outcome } from '../../library/outcome';
import { commitmentProposal, NO_COMMITMENT } from '../../network/commitment/request';
import { associate, callingTitle, type Purpose } from '../../network/nodes/associate';
import { releaseWhenDone } from '../../network/nodes/operation';
import type { Peer } from '../../network/nodes/peer';
import { find } from '../../network/query/find';
import { REPORT_FIND } from '../../network/reports/request';
import { get } from '../../network/retrieve/get';
import { Mover } from '../../network/retrieve/move';
import { storageService } from '../../network/storage/provider';
import { studyManagementClasses } from '../../network/study-management/protocol';
import { echoPeer } from '../../network/verification/request';
import { HttpError } from '../../network/web/failures';
import { searchNeeds } from '../../network/web/qido-matching';
import { fetchByWadoRs, refusesSeries } from '../../network/web/wado-rs';
import { fetchByWadoUri } from '../../network/web/wado-uri';
import { WORKLIST_FIND } from '../../network/worklist/request';
import type { Listening } from './context';

const WEEK_MS = 7 * 86_400_000;
/** CT, MR, secondary capture, presentation state, key objects and text report. */
const TEST_CLASSES = ['2', '4', '7', '11.1', '88.59', '88.11'].map((end) => `1.2.840.10008.5.1.4.1.1.${end}`);
/** The object is refused, since success would tell its sender that it is safe here. */
const NOT_KEPT: Outcome = {
  kind: 'rejected',
  cause: 'fault',
  reason: 'This was a test, and the object is not kept.',
};

export interface NodeTestContext {
  listen: () => Promise<Listening>;
  /** Has the listeners hand an object to `take` in place of the library, until the result is disposed of. */
  divert(sopInstanceUid: string, take: (data: AsyncIterable<Uint8Array>) => Promise<Outcome>): Disposable;
  /** The node that commits for the one being tested. */
  committer(): Peer;
  signal: AbortSignal;
}

type Verdict = Omit<NodeCheck, 'name'>;
type Sample = Required<Pick<RetrieveTarget, 'studyUid' | 'seriesUid' | 'instanceUid'>> & {
  patientId?: string;
  sopClassUid: string;
};

const passed = (message: string): Verdict => ({ outcome: 'passed', message });
const failed = (message: string): Verdict => ({ outcome: 'failed', message });
const unknown = (message: string): Verdict => ({ outcome: 'unknown', message });

function adviceFor(error: unknown, peer: Peer, purpose: Purpose): string {
  if (error instanceof HttpError && purpose === 'echo' && [400, 404, 405, 406].includes(error.status))
    return ' Check the address: it is the root to which /studies is added, and often ends in /dicom-web.';
  if (!(error instanceof AssociationError)) return '';
  const { kind, rejection, socketCode } = error.ending;
  const register = `Ask its administrator to add this station as "${callingTitle(peer, purpose)}".`;
  // A port without TLS takes the connection, and resets it at the handshake.
  const reset = peer.node.tls && socketCode === 'ECONNRESET';
  if (kind === 'unreachable' && !reset)
    return ' Check the address and port, and that no firewall is in the way.';
  if (rejection?.source === Rejection.CalledTitle.source && rejection.reason === Rejection.CalledTitle.reason)
    return ` It does not go by "${peer.node.aeTitle}". Check its AE title, and the capitals in it. Some archives say the same to a station that they do not know. ${register}`;
  if (kind === 'rejected') return error.ending.permanent ? ` ${register}` : ' Try again later.';
  if (purpose !== 'echo')
    return kind === 'timed-out' ? '' : ` Many archives do so to a station that they do not know. ${register}`;
  return peer.node.tls
    ? ' Check that this port speaks DICOM over TLS.'
    : ' This may not be a DICOM port, or it may demand TLS.';
}

/** Tries each service of a node, and changes nothing at either end. */
class NodeTest {
  private sample: Sample | undefined;

  constructor(
    private readonly peer: Peer,
    private readonly context: NodeTestContext,
  ) {}

  async connection(): Promise<Verdict> {
    return passed(`It answered in ${await echoPeer(this.peer, this.context.signal)} ms.`);
  }

  private async first(level: QueryLevel, keys: Match): Promise<Match | undefined> {
    return (await find(this.peer, { level, keys, limit: 1, signal: this.context.signal })).matches[0];
  }

  async query(): Promise<Verdict> {
    // A large archive may refuse a query with no bounds, so the last week comes first.
    const since = localDateTime(new Date(Date.now() - WEEK_MS)).date;
    const recent = await this.first('study', { StudyDate: `${since}-` });
    try {
      const study = recent ?? (await this.first('study', {}));
      const { StudyInstanceUID = '', PatientID } = study ?? {};
      const series = StudyInstanceUID && (await this.first('series', { StudyInstanceUID }));
      const { SeriesInstanceUID = '' } = series || {};
      const object =
        SeriesInstanceUID && (await this.first('instance', { StudyInstanceUID, SeriesInstanceUID }));
      if (object && object.SOPInstanceUID) {
        this.sample = {
          patientId: PatientID,
          studyUid: StudyInstanceUID,
          seriesUid: SeriesInstanceUID,
          instanceUid: object.SOPInstanceUID,
          sopClassUid: object.SOPClassUID ?? '',
        };
      }
    } catch {
      // The test of retrieval says that it has no object to ask for.
    }
    const needs =
      this.peer.node.protocol === 'dicomweb' ? await searchNeeds(this.peer, this.context.signal) : [];
    return passed(['It answers queries.', ...needs].join(' '));
  }

  async retrieve(): Promise<Verdict> {
    const { peer, sample: target } = this;
    const { signal } = this.context;
    if (!target) return unknown('No query gave an image to try a retrieval with.');
    let arrived = 0;
    const take = async (data: AsyncIterable<Uint8Array>): Promise<Outcome> => {
      for await (const _ of data);
      arrived++;
      return NOT_KEPT;
    };
    const request = { target, signal, progress: () => {} };
    const { protocol, retrieveBy } = peer.node;
    if (retrieveBy === 'wado-uri' || protocol === 'dicomweb') {
      await (retrieveBy === 'wado-uri' ? fetchByWadoUri : fetchByWadoRs)(peer, target, {
        signal,
        receive: take,
      });
      if (arrived === 0) return failed('It sent no image.');
      const singly = retrieveBy !== 'wado-uri' && (await refusesSeries(peer, target, signal));
      const need = singly
        ? ' It gives only single objects, so a study is listed and fetched one by one.'
        : '';
      return passed(`An image came over the web. It was not kept.${need}`);
    }
    if (retrieveBy === 'get') {
      const receiver = { receive: (_: unknown, data: AsyncIterable<Uint8Array>) => take(data) };
      const storage = storageService({
        settings: peer.settings,
        sender: peer.node.aeTitle,
        receiver,
        delivered() {},
        refused() {},
      });
      const { failure } = await get(peer, {
        ...request,
        classes: [target.sopClassUid],
        store: storage.handle,
        received: () => arrived,
      });
      return arrived > 0
        ? passed('An image came by C-GET. It was not kept.')
        : failed(failure?.message ?? 'It sent no image.');
    }

    using listening = await this.context.listen();
    if (listening.error) return failed(`C-MOVE needs this station to listen. ${listening.error}`);
    using _ = this.context.divert(target.instanceUid, take);
    const single = { ...peer, node: { ...peer.node, reuseAssociation: false } };
    const moved = await new Mover()
      .move(single, { ...request, destination: listening.aeTitle })
      .catch((error: unknown) => {
        if (arrived === 0) throw error;
      });
    if (arrived > 0) return passed('An image came by C-MOVE. It was not kept.');
    return failed(
      `It does not know this station as a move destination, or cannot reach it. Ask its administrator to add "${listening.aeTitle}" with this machine’s address and port ${listening.port}, and let other machines connect; or retrieve by C-GET. ${moved?.failure && !moved.isDestinationUnknown ? moved.failure.message : ''}`.trim(),
    );
  }

  private async accepted(peer: Peer, purpose: Purpose, proposals: Proposal[]): Promise<string[]> {
    const association = await associate(peer, { purpose, proposals, signal: this.context.signal });
    await releaseWhenDone(association);
    return proposals
      .map(({ abstractSyntax }) => abstractSyntax)
      .filter((uid) => association.findContext(uid));
  }

  async send(): Promise<Verdict> {
    const { protocol, sopClasses } = this.peer.node;
    if (protocol === 'dicomweb') return unknown('STOW-RS cannot be tried without storing something.');
    const classes = sopClasses.length > 0 ? sopClasses.slice(0, 100) : TEST_CLASSES;
    const proposals = classes.map((abstractSyntax) => ({ abstractSyntax, transferSyntaxes: UNCOMPRESSED }));
    const accepted = await this.accepted(this.peer, 'send', proposals);
    const refused = classes
      .filter((uid) => !accepted.includes(uid))
      .map((uid) => findStorageClass(uid)?.name ?? uid);
    if (accepted.length === 0)
      return failed(`It accepts none of these from this station: ${refused.join(', ')}.`);
    return passed(
      `It offers storage${refused.length > 0 ? `, but not for ${refused.join(', ')}` : ''}. Nothing was sent.`,
    );
  }

  private async offers(
    purpose: Purpose,
    classes: string | readonly string[],
    what: string,
  ): Promise<Verdict> {
    if (this.peer.node.protocol !== 'dimse') return failed(`A DICOMweb node does not offer ${what}.`);
    const accepted = await this.accepted(
      this.peer,
      purpose,
      [classes].flat().map((abstractSyntax) => ({ abstractSyntax, transferSyntaxes: UNCOMPRESSED })),
    );
    return accepted.length > 0
      ? passed(`It offers ${what}.`)
      : failed(`It does not offer ${what} to this station.`);
  }

  worklist = (): Promise<Verdict> => this.offers('query', WORKLIST_FIND, 'a modality worklist');
  mpps = (): Promise<Verdict> => this.offers('message', MPPS_CLASS, 'MPPS');
  reports = (): Promise<Verdict> => this.offers('query', REPORT_FIND, 'report queries');
  'study-management' = (): Promise<Verdict> =>
    this.offers('query', studyManagementClasses, 'study management');

  async commitment(): Promise<Verdict> {
    const committer = this.context.committer();
    if (committer.node.protocol !== 'dimse')
      throw new PeerError('A DICOMweb node needs a DIMSE node to commit for it.', false);
    const accepted = await this.accepted(committer, 'commit', [commitmentProposal]);
    return accepted.length > 0 ? passed('It offers storage commitment.') : failed(NO_COMMITMENT);
  }
}

export async function tryNode(peer: Peer, context: NodeTestContext): Promise<NodeCheck[]> {
  const { services, commitAfterSend } = peer.node;
  const steps: [NodeCheck['name'], Purpose, boolean][] = [
    ['connection', 'echo', true],
    ['query', 'query', services.includes('query')],
    ['retrieve', 'retrieve', services.includes('retrieve')],
    ['send', 'send', services.includes('send')],
    ['commitment', 'commit', commitAfterSend],
    ['worklist', 'query', services.includes('worklist')],
    ['mpps', 'message', services.includes('mpps')],
    ['reports', 'query', services.includes('reports')],
    ['study-management', 'query', services.includes('study-management')],
  ];
  const trial = new NodeTest(peer, context);
  const checks: NodeCheck[] = [];
  for (const [name, purpose] of steps.filter(([, , wanted]) => wanted)) {
    const verdict = await trial[name]().catch((error: unknown) =>
      failed(messageOf(error) + adviceFor(error, peer, purpose)),
    );
    checks.push({ name, ...verdict });
    if (name === 'connection' && verdict.outcome === 'failed') break;
  }
  return checks;
}
