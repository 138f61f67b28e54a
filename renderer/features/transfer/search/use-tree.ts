import { useEffect, useMemo, useRef, useState } from 'react';
import { LIBRARY } from '#app/contract/studies';
import type { Match } from '#app/dicom/match';
import type { StudyDetail } from '#app/view/study-row';
import { transport, useEvent } from '../../../platform/transport';
import { attempt, toast } from '../../../ui/components/toast';
import type { NodeMatch } from '../nodes/matches';
import { childItems, localMatches, type Item } from './items';
import { TITLE_MEANING } from './queries';
import { QueryGroup } from './search';

export interface TreeItem extends Item {
  /** Undefined for a row with nothing to unfold. */
  open?: boolean;
  loading?: boolean;
  toggle?(): void;
}

/** What a search by title found. It takes the place of each study's series. */
export interface Documents {
  remote: NodeMatch[];
  local: Match[];
  title: string;
}

/** The library's copy of each of these studies, kept up to date. */
function useDetails(uids: string[]): Record<string, StudyDetail | null> {
  const [details, setDetails] = useState<Record<string, StudyDetail | null>>({});
  const read = (uid: string): void =>
    void attempt('Could not list the study', async () => {
      const detail = await transport.request('studies.get', { source: LIBRARY, uid });
      setDetails((last) => ({ ...last, [uid]: detail }));
    });
  const key = JSON.stringify(uids);
  useEffect(() => void (JSON.parse(key) as string[]).forEach(read), [key]);
  useEvent('studies.changed', (change) =>
    uids.filter((uid) => change.uids.length === 0 || change.uids.includes(uid)).forEach(read),
  );
  return details;
}

/** The studies, with the series and objects of those that are unfolded. A new `searchKey` folds them all. */
export function useTree(studies: Item[], documents: Documents | undefined, searchKey: string): TreeItem[] {
  const [unfolded, setUnfolded] = useState<Record<string, NodeMatch[] | 'loading' | undefined>>({});
  const group = useRef<QueryGroup>(undefined);
  useEffect(() => {
    const own = (group.current = new QueryGroup());
    setUnfolded({});
    return () => own.cancel();
  }, [searchKey]);
  const details = useDetails(
    studies
      .filter(({ uid, found }) => found.local && (documents || unfolded[uid]))
      .map(({ found }) => found.study.uid),
  );

  return useMemo(() => {
    const toggle = async ({ uid, level, nodeMatches }: Item): Promise<void> => {
      setUnfolded((last) => ({ ...last, [uid]: last[uid] ? undefined : 'loading' }));
      if (unfolded[uid]) return;
      const asking = group.current!;
      const lists = nodeMatches.map((nodeMatch) =>
        attempt(`${nodeMatch.node.alias} could not list it`, async () => {
          const below = await asking.findBelow(nodeMatch, level === 'study' ? 'series' : 'instance');
          if (below.incomplete && !asking.cancelled)
            toast(`${nodeMatch.node.alias}: ${below.incomplete}`, { tone: 'warning' });
          return below.nodeMatches;
        }),
      );
      const found = (await Promise.all(lists)).flatMap((list) => list ?? []);
      if (!asking.cancelled) setUnfolded((last) => (last[uid] ? { ...last, [uid]: found } : last));
    };
    const rowsOf = (item: Item): TreeItem[] => {
      const { study, local } = item.found;
      const detail = local && details[study.uid];
      if (item.level === 'instance') return [item];
      if (documents) {
        const remote = documents.remote.filter(
          ({ node, match }) =>
            match.StudyInstanceUID === study.uid &&
            item.nodeMatches.some((nodeMatch) => nodeMatch.node.id === node.id),
        );
        const titled = new Set(
          [...remote.map(({ match }) => match), ...documents.local].map((match) => match.SOPInstanceUID),
        );
        return [
          item,
          ...childItems(
            item,
            'instance',
            remote,
            localMatches(detail, 'instance')
              .filter((match) => titled.has(match.SOPInstanceUID))
              .map((match) => ({ ...match, [TITLE_MEANING]: documents.title })),
          ),
        ];
      }
      const below = unfolded[item.uid];
      const level = item.level === 'study' ? 'series' : 'instance';
      const children = Array.isArray(below)
        ? childItems(item, level, below, localMatches(detail, level, item.seriesUid))
        : [];
      return [
        { ...item, open: below !== undefined, loading: below === 'loading', toggle: () => void toggle(item) },
        ...children.flatMap(rowsOf),
      ];
    };
    return studies.flatMap(rowsOf);
  }, [studies, documents, unfolded, details]);
}
