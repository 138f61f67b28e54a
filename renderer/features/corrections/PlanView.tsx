import type { ReactElement } from 'react';
import type { CorrectionPlan } from '#app/contract/corrections/changes';
import { editable } from '#app/dicom/editable';
import type { StudyRow } from '#app/view/study-row';
import { Banner } from '../../ui/components/Banner';
import { Table, changeCells } from '../../ui/components/Table';
import { examLabel, identityLabel } from './labels';

export function Side({ title, rows }: { title: string; rows: readonly StudyRow[] }): ReactElement {
  return (
    <section aria-label={title}>
      <h3>{title}</h3>
      {[...Map.groupBy(rows, identityLabel)].map(([identity, studies]) => (
        <div key={identity}>
          <span>{identity}</span>
          <ul>
            {studies.map((row) => (
              <li key={row.uid}>{examLabel(row)}</li>
            ))}
          </ul>
        </div>
      ))}
    </section>
  );
}

export function Warnings({ warnings }: { warnings: readonly string[] }): ReactElement[] {
  return warnings.map((warning, i) => (
    <Banner key={i} tone="warning">
      {warning}
    </Banner>
  ));
}

/** Whom a correction touches, and each value before and after. `sides` titles its studies and those that they join. */
export function PlanView({ plan, sides }: { plan: CorrectionPlan; sides: readonly string[] }): ReactElement {
  return (
    <>
      <div className="sides">
        <Side title={sides[0]!} rows={plan.studies} />
        {plan.into.length > 0 && <Side title={sides[1]!} rows={plan.into} />}
      </div>
      {plan.changes.length > 0 && (
        <Table headings={['Attribute', 'Now', 'Becomes']}>
          {plan.changes.map(({ keyword, before, after }, i) => (
            <tr key={i}>
              <th scope="row">{editable[keyword].label}</th>
              {changeCells(keyword, before, after)}
            </tr>
          ))}
        </Table>
      )}
      {plan.notes.map((note, i) => (
        <p key={i} className="muted">
          {note}
        </p>
      ))}
    </>
  );
}
