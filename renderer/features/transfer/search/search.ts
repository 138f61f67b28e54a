import { messageOf } from '#app/base/errors';
import type { Node, QueryLevel } from '#app/contract/nodes';
import type { Match } from '#app/dicom/match';
import { answerTest, QuerySkipper } from '#app/dicom/search-queries';
import { count } from '../../../platform/count';
import { transport } from '../../../platform/transport';
import { STUDY_KEYS, type NodeMatch } from '../nodes/matches';
import {
  askedBelow,
  fitsBelow,
  fitsKeys,
  fitsQuery,
  hasTitle,
  keysAt,
  queriesFor,
  TITLE_CODE,
  TITLE_MEANING,
  titleKeys,
  type DocumentTitle,
  type Wanted,
} from './queries';

/** What one node has said so far. */
export interface Answer {
  studies: NodeMatch[];
  /** In a search by title. */
  documents: NodeMatch[];
  searching: boolean;
  incomplete: string;
  error: string;
}

export const UNANSWERED: Answer = { studies: [], documents: [], searching: true, incomplete: '', error: '' };

const CANCELLED = 'The search was cancelled.';

/** A set of queries that are cancelled together. */
export class QueryGroup {
  private readonly search = crypto.randomUUID();
  cancelled = false;

  cancel(): void {
    this.cancelled = true;
    // A failure means that the engine has ended, and the search with it.
    transport.request('nodes.cancel', { search: this.search }).catch(() => {});
  }

  async find(
    node: Node,
    level: QueryLevel,
    keys: Match,
    limit = 0,
  ): Promise<{ matches: Match[]; incomplete: string }> {
    if (this.cancelled) return { matches: [], incomplete: CANCELLED };
    return transport.request('nodes.find', { node: node.id, level, keys, limit, search: this.search });
  }

  /** The series of a study, or the objects of a series. Each match repeats the keys above it. */
  async findBelow(
    { node, match }: NodeMatch,
    level: 'series' | 'instance',
    more: Match = {},
  ): Promise<{ nodeMatches: NodeMatch[]; incomplete: string }> {
    const above: Match = {
      StudyInstanceUID: match.StudyInstanceUID!,
      ...(level === 'instance' && { SeriesInstanceUID: match.SeriesInstanceUID! }),
      ...(node.model === 'patient' && { PatientID: match.PatientID ?? '' }),
    };
    const { matches, incomplete } = await this.find(node, level, { ...more, ...above });
    const unique = level === 'series' ? 'SeriesInstanceUID' : 'SOPInstanceUID';
    const nodeMatches = matches
      .filter((one) => one[unique] && Object.keys(above).every((key) => !one[key] || one[key] === above[key]))
      .map((one) => ({
        node,
        match: { ...one, ...above, RetrieveAETitle: one.RetrieveAETitle || (match.RetrieveAETitle ?? '') },
      }));
    return { nodeMatches, incomplete };
  }
}

/** Modalities whose objects have a title. A node that states none is asked too. */
const TITLED = ['SR', 'KO', 'DOC', 'OT', ''];

/** Walks down the levels, as every node allows, where a relational query would suit only some. */
async function findDocuments(
  group: QueryGroup,
  study: NodeMatch,
  title: DocumentTitle,
): Promise<Pick<Answer, 'documents' | 'incomplete'>> {
  const documents: NodeMatch[] = [];
  const modalities = (study.match.ModalitiesInStudy ?? '').split('\\');
  if (!modalities.some((modality) => TITLED.includes(modality))) return { documents, incomplete: '' };
  const series = await group.findBelow(study, 'series');
  let { incomplete } = series;
  for (const one of series.nodeMatches.filter(({ match }) => TITLED.includes(match.Modality ?? ''))) {
    const found = await group.findBelow(one, 'instance', { ...titleKeys(title), [TITLE_MEANING]: '' });
    documents.push(...found.nodeMatches.filter(({ match }) => hasTitle(match, title)));
    incomplete ||= found.incomplete;
    if (one.match.Modality !== 'OT' && found.nodeMatches.some(({ match }) => !match[TITLE_CODE]))
      incomplete ||= 'It does not give the title of every document.';
  }
  return { documents, incomplete };
}

/** Whether a study has a series, or an object in one, that meets the filters of those levels. */
async function holdsMatch(
  group: QueryGroup,
  study: NodeMatch,
  keys: Match | undefined,
): Promise<{ holds: boolean; incomplete: string }> {
  const [ofSeries, ofObjects] = [keysAt(keys, 'series'), keysAt(keys, 'instance')];
  if (Object.keys({ ...ofSeries, ...ofObjects }).length === 0) return { holds: true, incomplete: '' };
  const series = await group.findBelow(study, 'series', askedBelow(ofSeries));
  let { incomplete } = series;
  for (const one of series.nodeMatches.filter(({ match }) => fitsBelow(ofSeries, match))) {
    if (Object.keys(ofObjects).length === 0) return { holds: true, incomplete };
    const objects = await group.findBelow(one, 'instance', askedBelow(ofObjects));
    incomplete ||= objects.incomplete;
    if (objects.nodeMatches.some(({ match }) => fitsBelow(ofObjects, match)))
      return { holds: true, incomplete };
  }
  return { holds: false, incomplete };
}

/** Asks one node, a query at a time, and reports after each. `limit` is for all of them together; 0 sets none. */
export async function searchNode(
  group: QueryGroup,
  node: Node,
  { title, limit, ...wanted }: Wanted & { title: DocumentTitle | undefined; limit: number },
  onAnswer: (answer: Answer) => void,
): Promise<void> {
  let answer = UNANSWERED;
  const report = (change: Partial<Answer>): void =>
    onAnswer((answer = { ...answer, ...change, incomplete: answer.incomplete || (change.incomplete ?? '') }));
  try {
    const studies = new Map<string, NodeMatch>();
    const [fitsText, skipper] = [answerTest(wanted.text), new QuerySkipper()];
    for (const query of queriesFor(wanted)) {
      const isFull = answer.incomplete !== '' && limit > 0 && studies.size >= limit;
      if (group.cancelled || isFull) {
        report({ incomplete: CANCELLED });
        break;
      }
      if (skipper.skips(query, studies.size)) continue;
      const { matches, incomplete } = await group.find(
        node,
        'study',
        { ...STUDY_KEYS, ...query.keys },
        limit,
      );
      skipper.learn(query, { matches, incomplete });
      let cut = '';
      for (const match of matches.filter(
        (one) =>
          fitsQuery(query.keys, one) && fitsText(query, one) && fitsKeys(keysAt(wanted.keys, 'study'), one),
      )) {
        const key = `${match.StudyInstanceUID} ${match.PatientID}`;
        if (studies.has(key)) continue;
        const below = await holdsMatch(group, { node, match }, wanted.keys);
        cut ||= below.incomplete;
        if (!below.holds) continue;
        if (!limit || studies.size < limit) studies.set(key, { node, match });
        else cut = `There are more than ${count(limit, 'match', 'matches')}.`;
      }
      report({ incomplete: incomplete || cut, ...(!title && { studies: [...studies.values()] }) });
    }
    if (title)
      for (const study of studies.values()) {
        const { documents, incomplete } = await findDocuments(group, study, title);
        report(
          documents.length > 0
            ? {
                incomplete,
                studies: [...answer.studies, study],
                documents: [...answer.documents, ...documents],
              }
            : { incomplete },
        );
      }
    report({ searching: false });
  } catch (error) {
    report({ searching: false, error: messageOf(error) });
  }
}
