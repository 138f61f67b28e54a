import { FileText } from 'lucide-react';
import { useEffect, useRef, type ReactElement } from 'react';
import type { ClinicalContext } from '#app/contract/reading/requests';
import { statusLabels } from '#app/view/reading-status';
import { count } from '../../platform/count';
import { useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { showPanel } from '../../viewer/api';
import type { StudiesProps } from '../../viewer/extensions';
import { PriorityBadge } from '../../worklist/columns';
import { PRIOR_REPORTS, reportedStudies } from './PriorReports';

const labels: Record<keyof ClinicalContext, string> = {
  question: 'Question',
  history: 'History',
  alerts: 'Alerts',
  referrer: 'Referrer',
};

/** Why the study was done, over its series. It takes no room where nothing is known. */
export function ClinicalCard({ own, related }: StudiesProps): ReactElement | false {
  const { source, uid, priority, status } = own;
  const { data, error, refresh } = useRequest('reading.context', { source, uid }, ['orders.changed']);
  // A correction may change any of it, but each image of a study that is arriving does not.
  const seen = useRef(own);
  useEffect(() => {
    if (seen.current !== own && !own.arriving) refresh();
    seen.current = own;
  }, [own, refresh]);
  const parts = (Object.keys(labels) as (keyof ClinicalContext)[]).filter((part) => data?.[part]);
  const reported = reportedStudies(related).length;
  const hasStatus = status === 'preliminary' || status === 'final';
  return (
    (parts.length > 0 || reported > 0 || priority !== 'routine' || hasStatus || error !== '') && (
      <section className="clinical-card" aria-label="Clinical details">
        {(priority !== 'routine' || hasStatus) && (
          <p className="clinical-badges">
            <PriorityBadge priority={priority} />
            {hasStatus && <span className="badge accent">{statusLabels[status]} report</span>}
          </p>
        )}
        {error && <p className="problem">The clinical details cannot be read. {error}</p>}
        {parts.length > 0 && (
          <dl tabIndex={0}>
            {parts.map((part) => (
              <div key={part} data-part={part}>
                <dt>{labels[part]}</dt>
                <dd dir="auto">{data![part]}</dd>
              </div>
            ))}
          </dl>
        )}
        {reported > 0 && (
          <Button icon={FileText} onClick={() => showPanel(PRIOR_REPORTS)}>
            {count(reported, 'prior report')}
          </Button>
        )}
      </section>
    )
  );
}
