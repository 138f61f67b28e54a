import type { RetrieveTarget } from '#app/contract/jobs';
import type { QueryLevel } from '#app/contract/nodes';
import type { Match } from '#app/dicom/match';
import { isTransient, PeerError } from '../../dimse/peer-error';
import { inspectFile } from '../../network/inspection';
import type { FetchOptions } from '../../network/nodes/transfer';
import { find } from '../../network/query/find';
import { keysOf, type Result } from '../../network/retrieve/request';
import { hasStatus } from '../../network/web/failures';
import { TokenRefusal } from '../../network/web/token-request';
import { fetchByWadoRs, mayGiveOnlyObjects } from '../../network/web/wado-rs';
import { fetchByWadoUri, type WebObject } from '../../network/web/wado-uri';
import type { Fetch } from './collector';
import type { NetworkJobContext } from './context';

type StudyPart = RetrieveTarget & { studyUid: string };

/** One attempt at a retrieval by WADO-RS or WADO-URI. */
class WebFetch {
  readonly result: Result = { total: 0, sent: 0, failed: 0, warned: 0, warning: false };
  readonly studyUids = new Set<string>();
  private readonly fetching: FetchOptions;

  constructor(
    { library }: NetworkJobContext,
    private readonly request: Fetch,
  ) {
    const { peer, collector, signal } = request;
    this.fetching = {
      signal,
      receive: async (file) => {
        const outcome = await inspectFile(library, collector.inspector, peer.node.alias, file);
        if (outcome.kind === 'rejected') {
          collector.refusal = outcome.reason;
          this.result.failed++;
        } else {
          collector.take(outcome);
          if (outcome.studyUid) this.studyUids.add(outcome.studyUid);
        }
        return outcome;
      },
    };
  }

  /** Every match below the target, or else an error: a list with gaps would pass for a whole study. */
  private async list(level: QueryLevel, target: RetrieveTarget): Promise<Match[]> {
    const { peer, signal } = this.request;
    const keys = {
      StudyInstanceUID: '',
      ...(level === 'instance' && { SeriesInstanceUID: '' }),
      ...keysOf(target),
    };
    const { matches, incomplete } = await find(peer, { level, keys, limit: 0, signal });
    signal.throwIfAborted();
    if (incomplete) throw new PeerError(`Its objects could not be listed. ${incomplete}`, true);
    return matches.filter((match) =>
      Object.entries(keysOf(target)).every(([key, value]) => match[key] === value),
    );
  }

  private async objectsOf(target: RetrieveTarget): Promise<WebObject[]> {
    try {
      return (await this.list('instance', target)).map((match) => ({
        studyUid: match.StudyInstanceUID ?? '',
        seriesUid: match.SeriesInstanceUID ?? '',
        instanceUid: match.SOPInstanceUID ?? '',
      }));
    } catch (error) {
      if (!target.studyUid || target.seriesUid || !hasStatus(error, 400, 403, 404, 405, 501)) throw error;
      // Some servers list objects only within a series.
      const lists: WebObject[][] = [];
      for (const { SeriesInstanceUID: seriesUid } of await this.list('series', target)) {
        if (!seriesUid) throw error;
        lists.push(await this.objectsOf({ ...target, seriesUid }));
      }
      return lists.flat();
    }
  }

  /** Counts what the retrieval already has, and returns the rest. */
  private missingOf(objects: readonly WebObject[]): WebObject[] {
    const { collector } = this.request;
    this.result.total += objects.length;
    const missing = objects.filter(
      ({ studyUid, instanceUid }) => !collector.takeEarlier?.(studyUid, instanceUid),
    );
    this.request.progress(this.result);
    return missing;
  }

  private async oneByOne(objects: readonly WebObject[]): Promise<void> {
    const { peer, collector } = this.request;
    const fetch = peer.node.retrieveBy === 'wado-uri' ? fetchByWadoUri : fetchByWadoRs;
    for (const object of objects) {
      await fetch(peer, object, this.fetching).catch((error: unknown) => {
        // Refused credentials, tried once for each image, would lock the account.
        const isShutOut =
          error instanceof TokenRefusal ||
          hasStatus(error, 401, 407) ||
          (hasStatus(error, 403) && collector.deliveries === 0);
        if (!(error instanceof PeerError) || isTransient(error) || isShutOut) throw error;
        this.result.failed++;
        this.result.failure ??= error;
      });
      this.request.progress(this.result);
    }
  }

  /** In one answer or, where the server gives no such thing, as its `objects`. */
  private async whole(target: StudyPart, objects: () => Promise<WebObject[]>): Promise<void> {
    try {
      await fetchByWadoRs(this.request.peer, target, this.fetching);
    } catch (refusal) {
      if (target.instanceUid || !mayGiveOnlyObjects(refusal)) throw refusal;
      const listed = await objects().catch((error: unknown) => {
        throw isTransient(error) ? error : refusal;
      });
      await this.oneByOne(listed);
    }
  }

  private async study(target: StudyPart): Promise<void> {
    const { collector, signal } = this.request;
    const listed = collector.isResumed?.(target.studyUid) ? await this.objectsOf(target).catch(() => []) : [];
    signal.throwIfAborted();
    if (listed.length === 0) {
      const before = collector.uids.size + this.result.failed;
      const { total } = this.result;
      await this.whole(target, async () => {
        const objects = await this.objectsOf(target);
        if (objects.length === 0) throw new PeerError('It lists no objects.', false);
        return this.missingOf(objects);
      });
      // An answer with all of them gives no count beforehand.
      if (this.result.total === total) this.result.total += collector.uids.size + this.result.failed - before;
      return;
    }
    const all = Map.groupBy(listed, ({ seriesUid }) => seriesUid);
    for (const [seriesUid, missing] of Map.groupBy(this.missingOf(listed), ({ seriesUid }) => seriesUid)) {
      const isUntouched = missing.length > 1 && missing.length === all.get(seriesUid)!.length;
      if (isUntouched)
        await this.whole({ studyUid: target.studyUid, seriesUid }, () => Promise.resolve(missing));
      else await this.oneByOne(missing);
    }
  }

  async run(): Promise<void> {
    const { peer, target } = this.request;
    if (peer.node.retrieveBy === 'wado-uri')
      await this.oneByOne(this.missingOf(await this.objectsOf(target)));
    else if (target.studyUid) await this.study({ ...target, studyUid: target.studyUid });
    else
      for (const study of await this.list('study', target))
        await this.study({ studyUid: study.StudyInstanceUID! });
  }
}

export async function fetchOnWeb(context: NetworkJobContext, request: Fetch): Promise<Result> {
  const fetch = new WebFetch(context, request);
  try {
    await fetch.run();
  } finally {
    context.library.arrivals.transferEnded(fetch.studyUids, false, false);
  }
  const result = { ...fetch.result, sent: fetch.result.total - fetch.result.failed };
  request.progress(result);
  return result;
}
