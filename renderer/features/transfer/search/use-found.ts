import { useMemo, useState } from 'react';
import type { Node } from '#app/contract/nodes';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRow } from '#app/view/study-row';
import { useRequest } from '../../../platform/transport';
import { useWorklist } from '../../../worklist/store';
import { sourceChanged } from '../../../worklist/use-rows';
import { mergeStudies } from '../nodes/matches';
import { sortStudies, studyItem } from './items';
import { titleKeys, type DocumentTitle, type Wanted } from './queries';
import { useAnswers, type Answers } from './use-answers';
import { useTree, type TreeItem } from './use-tree';

/** Beside nodes, the library's part of the list is not paged. */
export const MOST_LOCAL = 1000;
const MOST_COMPARED = 100_000;
const NO_ROWS: StudyRow[] = [];

export interface Found extends Answers {
  items: TreeItem[];
  studyCount: number;
  searching: boolean;
  libraryError: string;
  libraryCut: boolean;
}

/** The rows for a search of the nodes and, if it is chosen, the library. A new `round` asks the nodes again. */
export function useFound(
  nodes: Node[],
  wanted: Wanted,
  title: DocumentTitle | undefined,
  round: number,
): Found {
  const { library, sort, descending } = useWorklist();
  const changed = [sourceChanged(LIBRARY)];
  const { byNode, cancel } = useAnswers(nodes, wanted, title, round);
  const listed = useRequest(
    'studies.search',
    library ? { ...wanted, source: LIBRARY, sort, descending, limit: MOST_LOCAL } : null,
    changed,
  );
  const titled = useRequest(
    'library.list',
    library && title ? { level: 'instance', keys: titleKeys(title) } : null,
    changed,
  );

  const nodeMatches = useMemo(() => Object.values(byNode).flatMap(({ studies }) => studies), [byNode]);
  const uids = useMemo(
    () =>
      [...new Set(nodeMatches.map(({ match }) => match.StudyInstanceUID!.slice(0, 256)))].slice(
        0,
        MOST_COMPARED,
      ),
    [nodeMatches],
  );
  const compared = useRequest('studies.local', uids.length > 0 ? { uids } : null, changed);
  // While more answers come in, rows keep their marks.
  const [copies, setCopies] = useState(NO_ROWS);
  if (compared.data && compared.data !== copies) setCopies(compared.data);

  const studies = useMemo(() => {
    const withTitle = new Set(titled.data?.map((match) => match.StudyInstanceUID));
    const own = (listed.data ?? []).filter(({ uid }) => !title || withTitle.has(uid));
    const ownUids = new Set(own.map(({ uid }) => uid));
    const found = mergeStudies(nodeMatches, [...own, ...copies]).filter(
      (one) => one.nodeMatches.length > 0 || ownUids.has(one.study.uid),
    );
    return sortStudies(found.map(studyItem), sort, descending);
  }, [nodeMatches, listed.data, titled.data, title, copies, sort, descending]);
  const documents = useMemo(
    () =>
      title && {
        remote: Object.values(byNode).flatMap((answer) => answer.documents),
        local: titled.data ?? [],
        title: title.meaning,
      },
    [title, byNode, titled.data],
  );
  return {
    byNode,
    cancel,
    items: useTree(studies, documents, JSON.stringify([nodes, wanted, round])),
    studyCount: studies.length,
    searching: listed.loading || titled.loading || nodes.some(({ id }) => byNode[id]?.searching ?? true),
    libraryError: listed.error || titled.error || compared.error,
    libraryCut: listed.data?.length === MOST_LOCAL,
  };
}
