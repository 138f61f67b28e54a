import { ChevronDown, ChevronRight, LoaderCircle } from 'lucide-react';
import type { ReactElement, SyntheticEvent } from 'react';
import { hasEnded, type Job } from '#app/contract/jobs';
import { JobProgress } from '../../../ui/jobs/JobProgress';
import { countsOf, stateOf } from '../../../ui/jobs/labels';
import { useJobs } from '../../../ui/jobs/store';
import { dateTimeLabel } from '../../../ui/labels';
import { columns, Marks, type Column } from '../../../worklist/columns';
import { useComparison } from '../nodes/comparison';
import { useRowJobs } from './actions';
import { labelOf, type Item } from './items';
import { TITLE_MEANING } from './queries';
import type { TreeItem } from './use-tree';

/** The row's retrieval that is under way, or else its latest if that failed. */
export function useRetrieval({ uid, level, found }: Item): Job | undefined {
  const id = useRowJobs((ids) => ids[uid]);
  return useJobs((jobs) => {
    const own = jobs.filter((job) =>
      level === 'study' ? job.kind === 'retrieve' && job.studyUids.includes(found.study.uid) : job.id === id,
    );
    return own.find((job) => !hasEnded(job)) ?? (own[0]?.state === 'failed' ? own[0] : undefined);
  });
}

const Part = ({ here, total }: { here: number; total: number }): ReactElement => (
  <span className="badge warning">Library: {countsOf({ done: here, total })}</span>
);

/** For a study or series that both the library and a node have. */
function ComparedBadge({ item: { here, total, whole, found, seriesUid } }: { item: Item }): ReactElement {
  const compared = useComparison(found, seriesUid);
  if (compared && compared.total > 0)
    return compared.here < compared.total ? (
      <Part {...compared} />
    ) : (
      <span className="badge accent" title="Every object that the nodes list is here.">
        Library
      </span>
    );
  if (total !== undefined && !whole) return <Part here={here} total={total} />;
  return (
    <span
      className="badge"
      title="Its objects have not been compared with the node's, so some may be missing."
    >
      Library: {here.toLocaleString()}, unchecked
    </span>
  );
}

function LibraryBadge({ item }: { item: Item }): ReactElement | false {
  const { here, found, level, nodeMatches } = item;
  if (level === 'study' ? !found.local : here === 0) return false;
  if (level === 'instance' || nodeMatches.length === 0) return <span className="badge accent">Library</span>;
  return <ComparedBadge item={item} />;
}

function Where({ item }: { item: Item }): ReactElement {
  const job = useRetrieval(item);
  const places = item.nodeMatches
    .map(({ node, match: { InstanceAvailability: availability } }) =>
      availability === 'OFFLINE' || availability === 'NEARLINE'
        ? `${node.alias} (${availability.toLowerCase()})`
        : node.alias,
    )
    .join(', ');
  if (job?.state === 'running' || job?.state === 'queued')
    return (
      <>
        <JobProgress {...job} />
        <span className="ellipsis">{(job.state === 'running' && countsOf(job)) || stateOf(job)}</span>
      </>
    );
  return (
    <>
      <LibraryBadge item={item} />
      {job && (
        <span className={job.state === 'failed' ? 'badge danger' : 'badge warning'} title={job.message}>
          {job.state === 'failed' ? 'Failed' : 'Will retry'}
        </span>
      )}
      <span className="ellipsis" title={places}>
        {places}
      </span>
    </>
  );
}

const stopPropagation = (event: SyntheticEvent): void => event.stopPropagation();

function FoldButton({ item: { open, loading, toggle, depth } }: { item: TreeItem }): ReactElement {
  const Icon = loading ? LoaderCircle : open ? ChevronDown : ChevronRight;
  const label = open ? 'Fold (Left)' : 'Unfold (Right)';
  return (
    <span className="fold-button" style={{ marginLeft: (depth - 1) * 16 }}>
      {toggle && (
        <button
          type="button"
          tabIndex={-1}
          aria-label={label}
          title={label}
          onClick={toggle}
          onDoubleClick={stopPropagation}
        >
          <Icon aria-hidden />
        </button>
      )}
    </span>
  );
}

/** What a series or an object shows under a study's headings. */
const childCells: Record<string, (item: Item) => string> = {
  Patient: labelOf,
  'Study date': ({ facts, level }) =>
    level === 'series'
      ? dateTimeLabel(facts.SeriesDate ?? '', facts.SeriesTime ?? '')
      : dateTimeLabel(facts.ContentDate ?? '', facts.ContentTime ?? ''),
  Modality: ({ facts, level }) => (level === 'series' && facts.Modality) || '',
  Description: ({ facts, level }) =>
    (level === 'series' ? facts.SeriesDescription : facts[TITLE_MEANING]) ?? '',
};

const own: Record<string, Partial<Column<TreeItem>>> = {
  Marks: { width: '64px', after: ({ level, found }) => level === 'study' && <Marks row={found.study} /> },
  Patient: {
    width: 'minmax(200px, 4fr)',
    before: (item) => <FoldButton item={item} />,
    after: ({ level, found: { conflict } }) =>
      level === 'study' &&
      conflict && (
        <span className="badge danger" title={conflict}>
          Patient differs
        </span>
      ),
  },
  Objects: { text: ({ level, total }) => (level === 'instance' ? '' : (total?.toLocaleString() ?? '')) },
  Received: {
    heading: 'Where',
    width: 'minmax(200px, 3fr)',
    sort: undefined,
    className: 'where',
    text: () => '',
    after: (item) => <Where item={item} />,
  },
};

/** A node says nothing of status or priority. */
const known = columns.filter(
  ({ heading, sort, choice }) =>
    heading in own || (choice !== 'hidden' && sort !== 'status' && sort !== 'priority'),
);

export const foundColumns: Column<TreeItem>[] = known.map(({ heading, width, sort, className, text }) => ({
  heading,
  width,
  sort,
  className,
  text: (item) => (item.level === 'study' ? text(item.found.study) : (childCells[heading]?.(item) ?? '')),
  ...own[heading],
}));
