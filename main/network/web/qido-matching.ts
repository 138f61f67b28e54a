import type { Match } from '#app/dicom/match';
import { VERIFICATION } from '#app/dicom/sop-classes';
import type { Peer } from '#main/network/nodes/peer';
import { hasStatus } from './failures';
import { search } from './qido-pages';
import { quirksOf, type ServerQuirks } from './server-quirks';

const SAMPLES = 10;

async function tryMatching(peer: Peer, signal: AbortSignal): Promise<ServerQuirks['matching']> {
  const finds = (keys: Match, fuzzy = false): Promise<Match[]> =>
    search(peer, { level: 'study', keys, fuzzy, limit: SAMPLES, signal }).then(
      ({ matches }) => matches,
      (error: unknown) => {
        if (!hasStatus(error, 400, 403, 413)) throw error;
        return [];
      },
    );
  const samples = await finds({ StudyInstanceUID: '', PatientName: '', PatientID: '' });
  // Plain letters and digits, so that neither escapes nor character sets come into it.
  const startOf = (text = ''): string => /^[a-z\d]+(?=[a-z\d])/i.exec(text)?.[0] ?? '';
  for (const key of ['PatientName', 'PatientID']) {
    const sample = samples.find((one) => one.StudyInstanceUID && startOf(one[key]));
    if (!sample) continue;
    const [study, start] = [{ StudyInstanceUID: sample.StudyInstanceUID! }, startOf(sample[key])];
    if ((await finds({ ...study, [key]: `${start}*` })).length > 0) return 'wildcards';
    const name = key === 'PatientName' ? start : /^\p{L}+/u.exec(sample.PatientName ?? '')?.[0];
    const isFuzzy = !!name && (await finds({ ...study, PatientName: name }, true)).length > 0;
    signal.throwIfAborted();
    return isFuzzy ? 'fuzzy' : 'exact';
  }
  return undefined;
}

/**
 * Azure and Google take `*` for an ordinary character, and just find nothing. So a server is asked for a study that
 * it is known to have, by the beginning of a name. Undefined where it shows no study to try that with.
 */
export async function matchingOf(peer: Peer, signal: AbortSignal): Promise<ServerQuirks['matching']> {
  return (quirksOf(peer.node).matching ??= await tryMatching(peer, signal));
}

/** Tries a full page and a wildcard, and says in sentences what searches will do to suit the server. */
export async function searchNeeds(peer: Peer, signal: AbortSignal): Promise<string[]> {
  const keys = { StudyInstanceUID: VERIFICATION };
  await search(peer, { level: 'study', keys, signal });
  const matching = await matchingOf(peer, signal);
  const { pageSize } = quirksOf(peer.node);
  return [
    pageSize ? `It is asked for ${pageSize} matches at a time, since it refuses more.` : '',
    matching === 'fuzzy' ? 'It has no wildcards, so names are found by its fuzzy matching.' : '',
    matching === 'exact'
      ? 'It has neither wildcards nor fuzzy matching, so its answers are checked here.'
      : '',
  ].filter(Boolean);
}
