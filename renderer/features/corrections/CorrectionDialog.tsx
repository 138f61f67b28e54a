import './corrections.css';
import { useState, type KeyboardEvent, type ReactElement, type ReactNode } from 'react';
import { messageOf } from '#app/base/errors';
import type { Changes, CorrectionPlan, CorrectionResult } from '#app/contract/corrections/changes';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { Dialog } from '../../ui/components/Dialog';
import { toast } from '../../ui/components/toast';
import { PlanView, Warnings } from './PlanView';

interface Props {
  title: string;
  /** Undefined while the form is incomplete. */
  changes: Changes | undefined;
  problem?: string | undefined;
  /** The label of the button that applies it. */
  action: string;
  sides: readonly string[];
  onClose(): void;
  children: ReactNode;
}

export function reportCorrection({ objects, jobs }: CorrectionResult): void {
  const peers = [...new Set(jobs.map(({ peer }) => peer))].join(', ');
  const done =
    objects > 0 ? `Corrected ${count(objects, 'object')}.` : 'Every object already has these values.';
  toast(peers ? `${done} Telling ${peers}.` : done);
}

export function WhyField({ value, onChange }: { value: string; onChange(why: string): void }): ReactElement {
  return (
    <label className="labelled">
      <span>Reason, for the record</span>
      <input autoFocus maxLength={1024} value={value} onChange={({ target }) => onChange(target.value)} />
    </label>
  );
}

/** Shows a form, then a review of what it would change, and then applies it. */
export function CorrectionDialog({
  title,
  changes,
  problem,
  action,
  sides,
  onClose,
  children,
}: Props): ReactElement {
  const [reviewed, setReviewed] = useState<{ changes: Changes; plan: CorrectionPlan }>();
  const [why, setWhy] = useState('');
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState('');

  const work = (task: () => Promise<void>): void => {
    setBusy(true);
    setError('');
    task()
      .catch((failure: unknown) => setError(messageOf(failure)))
      .finally(() => setBusy(false));
  };
  const review = async (): Promise<void> =>
    setReviewed({
      changes: changes!,
      plan: await transport.request('corrections.plan', { changes: changes! }),
    });
  const apply = async (): Promise<void> => {
    const order = { changes: reviewed!.changes, why, seal: reviewed!.plan.seal };
    reportCorrection(await transport.request('corrections.apply', order));
    onClose();
  };
  const mayReview = !busy && !reviewed && changes !== undefined && !problem;
  // Enter opens the review but never applies it, so that nothing is changed unread.
  const reviewOnEnter = ({ key, target, nativeEvent }: KeyboardEvent): void => {
    const inValue = target instanceof HTMLInputElement && target.closest('.value-fields');
    if (key === 'Enter' && inValue && !nativeEvent.isComposing && mayReview) work(review);
  };
  const back = (): void => {
    setReviewed(undefined);
    setError('');
  };

  return (
    <Dialog
      wide
      title={title}
      onClose={() => busy || onClose()}
      footer={
        <>
          <p className="problem spacer" role="alert">
            {problem || error}
          </p>
          <Button disabled={busy} onClick={reviewed ? back : onClose}>
            {reviewed ? 'Back' : 'Cancel'}
          </Button>
          {/* Two buttons in turn, so that a double click on the first cannot press the second. */}
          {reviewed ? (
            <Button
              key="apply"
              variant="primary"
              disabled={busy}
              onClick={({ detail }) => detail < 2 && work(apply)}
            >
              {busy ? 'Correcting…' : action}
            </Button>
          ) : (
            <Button key="review" variant="primary" disabled={!mayReview} onClick={() => work(review)}>
              Review…
            </Button>
          )}
        </>
      }
    >
      <div className="correcting" onKeyDown={reviewOnEnter}>
        {reviewed ? (
          <>
            <Warnings warnings={reviewed.plan.warnings} />
            <PlanView plan={reviewed.plan} sides={sides} />
            <WhyField value={why} onChange={setWhy} />
          </>
        ) : (
          children
        )}
      </div>
    </Dialog>
  );
}
