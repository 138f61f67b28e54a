import type { ReactElement, ReactNode } from 'react';
import { isLanguageOrObserver, repeatsHeading } from '#app/objects/report/prose';
import type { ContentItem, StructuredReport } from '#app/objects/sr/read';
import { Table } from '../../ui/components/Table';
import type { ViewerStudy } from '../../viewer/api';
import { CoordinatesLink } from './CoordinatesLink';
import { ReferenceLink } from './ReferenceLink';

export interface ReportContext {
  tabId: string;
  studies: readonly ViewerStudy[];
  /** The report's own study and those that it cites. */
  cited: readonly ViewerStudy[];
  report: StructuredReport;
  /** The items that are on the page so far. */
  shown: ReadonlySet<ContentItem>;
  thumbnails: boolean;
}

const relationships = new Map([
  ['INFERRED FROM', 'Inferred from'],
  ['SELECTED FROM', 'On'],
]);

const isContext = ({ relationship }: ContentItem): boolean => /CONTEXT|CONCEPT MOD/.test(relationship);

function valueOf(item: ContentItem, reading: ReportContext): ReactNode {
  const { tabId, studies, report, thumbnails } = reading;
  if (item.target !== undefined) {
    const target = report.items.get(item.target);
    if (!target || target.target !== undefined) return `item ${item.target}, which the report does not hold`;
    return (
      <>
        {target.name?.meaning ?? `item ${target.id}`}
        {target.type !== 'CONTAINER' && <>: {valueOf(target, reading)}</>}
      </>
    );
  }
  if (item.coordinates)
    return <CoordinatesLink tabId={tabId} studies={reading.cited} report={report} item={item} />;
  if (item.reference)
    return (
      <ReferenceLink
        tabId={tabId}
        studies={studies}
        reference={item.reference}
        thumbnail={thumbnails ? 96 : undefined}
      />
    );
  if (!item.rows) return <bdi className="report-value">{item.text}</bdi>;
  return (
    <Table>
      {item.rows.map((cells, row) => (
        <tr key={row}>
          {cells.map((cell, i) => (row === 0 || i === 0 ? <th key={i}>{cell}</th> : <td key={i}>{cell}</td>))}
        </tr>
      ))}
    </Table>
  );
}

function Item({
  item,
  parent,
  reading,
}: {
  item: ContentItem;
  parent: ContentItem;
  reading: ReportContext;
}): ReactElement {
  const observed = item.observedAt && <span className="muted"> (observed {item.observedAt})</span>;
  if (item.type === 'CONTAINER')
    return (
      <section>
        {item.name && (
          <h3 dir="auto">
            {item.name.meaning}
            {observed}
          </h3>
        )}
        <ReportItems parent={item} reading={reading} />
      </section>
    );
  const lead = relationships.get(item.relationship) ?? (item.target === undefined ? undefined : 'See');
  const label = [lead, !repeatsHeading(item, parent) && item.name?.meaning].filter(Boolean).join(' · ');
  return (
    <div
      className="report-item"
      data-context={isContext(item) || undefined}
      data-long={item.text.length > 120 || item.text.includes('\n') || undefined}
    >
      {label && <span className="report-label">{label}: </span>}
      {valueOf(item, reading)}
      {observed}
      <ReportItems parent={item} reading={reading} />
    </div>
  );
}

export function ReportItems({
  parent,
  reading,
}: {
  parent: ContentItem;
  reading: ReportContext;
}): ReactElement | false {
  const shown = parent.children.filter((child) => reading.shown.has(child));
  // The language and observer items go last, or they would push the findings out of sight.
  const isLast = (item: ContentItem): boolean => parent === reading.report.root && isLanguageOrObserver(item);
  const children = [...shown.filter((item) => !isLast(item)), ...shown.filter(isLast)];
  return (
    children.length > 0 && (
      <div className="report-items">
        {children.map((item) => (
          <Item key={item.id} item={item} parent={parent} reading={reading} />
        ))}
      </div>
    )
  );
}
