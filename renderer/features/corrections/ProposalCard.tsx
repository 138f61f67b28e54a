import './corrections.css';
import type { ReactElement } from 'react';
import type { Proposal } from '#app/contract/corrections/changes';
import { rejectionTitles } from '#app/objects/changes/rejection-note';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { confirm } from '../../ui/components/confirm';
import { toast } from '../../ui/components/toast';
import { momentLabel, patientLabel } from '../../ui/labels';
import { openStudy } from '../../ui/navigation';
import { useBusy } from '../../ui/use-busy';
import { reportCorrection } from './CorrectionDialog';
import { PlanView, Side, Warnings } from './PlanView';

/** An attribute change or a rejection note from another system. */
export function ProposalCard({ proposal }: { proposal: Proposal }): ReactElement {
  const { id, sender, receivedAt, study, request, warnings } = proposal;
  const [busy, run] = useBusy();
  const plan = request.kind === 'change' ? request.plan : null;
  const present = request.kind === 'rejection' ? request.series.reduce((sum, one) => sum + one.count, 0) : 0;
  const title =
    request.kind === 'change' ? 'Attribute change' : `Rejection note: ${rejectionTitles[request.code]}`;

  const settle = async (accept: boolean): Promise<void> => {
    const result = await run('Could not settle it', () =>
      transport.request('corrections.settle', { id, accept, seal: plan?.seal }),
    );
    if (result && accept && plan) reportCorrection(result);
    else if (result && accept) toast(`Moved ${count(result.objects, 'object')} to the bin.`);
  };
  const bin = async (): Promise<void> => {
    const message = `${count(present, 'object')} of ${patientLabel(study!)} will go to the bin.`;
    if (await confirm({ title: 'Delete the rejected objects?', message, action: 'Delete', danger: true }))
      await settle(true);
  };

  return (
    <section className="card correcting" aria-label={title}>
      <div>
        <h2>{title}</h2>
        <p className="muted">
          From {sender}, {momentLabel(receivedAt)}, about <bdi>{patientLabel(proposal)}</bdi> (
          {proposal.patientId || 'no ID'}).
        </p>
      </div>
      <Warnings warnings={warnings} />
      {plan && <PlanView plan={plan} sides={['Applies to']} />}
      {plan?.changes.length === 0 && <p>The library already shows these values.</p>}
      {!plan && study && (
        <div className="sides">
          <Side title="In the library" rows={[study]} />
        </div>
      )}
      {request.kind === 'rejection' && (
        <div>
          {request.description && <p>“{request.description}”</p>}
          <p>
            It names {count(request.named, 'object')}, of which the study has {present}. Nothing has been
            deleted.
          </p>
          {request.series.map((one, i) => (
            <p key={i} className="muted">
              {one.label}: {one.count} of {one.total}
            </p>
          ))}
        </div>
      )}
      <footer className="row">
        {plan && (
          <Button
            variant="primary"
            needs="corrections.settle"
            disabled={busy}
            onClick={() => void settle(true)}
          >
            Apply
          </Button>
        )}
        {study && (
          <Button needs="frames.get" onClick={() => openStudy(study)}>
            Open the study
          </Button>
        )}
        <Button needs="corrections.settle" disabled={busy} onClick={() => void settle(false)}>
          {present > 0 ? 'Keep the objects' : plan ? 'Decline' : 'Dismiss'}
        </Button>
        {present > 0 && (
          <Button variant="danger" needs="corrections.settle" disabled={busy} onClick={() => void bin()}>
            Delete them…
          </Button>
        )}
      </footer>
    </section>
  );
}
