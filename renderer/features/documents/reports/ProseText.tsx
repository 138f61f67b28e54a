import { Fragment, useMemo, type ReactElement } from 'react';
import type { DataSet } from '#app/dicom/data-set';
import { readProse } from '#app/objects/report/prose';

/** A stored report or addendum, as it reads on paper. */
export function ProseText({ document }: { document: DataSet }): ReactElement {
  const { sections, byline } = useMemo(() => readProse(document), [document]);
  return (
    <div className="prose-text selectable">
      {sections.map(({ heading, text }, i) => (
        <Fragment key={i}>
          {heading && <h3 dir="auto">{heading}</h3>}
          <p dir="auto">{text}</p>
        </Fragment>
      ))}
      <p className="muted">{byline}</p>
    </div>
  );
}
