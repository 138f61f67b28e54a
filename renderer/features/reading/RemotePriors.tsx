import { CloudDownload } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { hasEnded } from '#app/contract/jobs';
import type { Node } from '#app/contract/nodes';
import type { RemotePrior } from '#app/contract/reading/requests';
import { LIBRARY } from '#app/contract/studies';
import { formatDate } from '#app/dicom/format';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../../platform/count';
import { transport, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import { announce } from '../../ui/jobs/announce';
import { JobProgress } from '../../ui/jobs/JobProgress';
import { useJobs } from '../../ui/jobs/store';
import { patientLabel } from '../../ui/labels';
import { useNavigation } from '../../ui/navigation';
import { offering, useOffering } from '../../ui/nodes';
import type { StudiesProps } from '../../viewer/extensions';
import { identityOf } from '../../viewer/windows';

function Prior({ own, node, prior }: { own: StudyRow; node: Node; prior: RemotePrior }): ReactElement {
  const { uid, date, description, modalities, instanceCount, retrieveAeTitle } = prior;
  const job = useJobs((jobs) =>
    jobs.find((one) => one.kind === 'retrieve' && one.studyUids.includes(uid) && !hasEnded(one)),
  );
  const day = formatDate(date) || 'No date';
  const title = [patientLabel(own), day, description].filter(Boolean).join(' · ').slice(0, 1024);
  const retrieve = (): Promise<void> =>
    attempt(`Could not retrieve from ${node.alias}`, async () => {
      const targets = [
        { studyUid: uid, patientId: own.patientId, expected: instanceCount, retrieveAeTitle, title },
      ];
      for (const started of await transport.request('jobs.retrieve', { node: node.id, targets }))
        announce(started, { quiet: true });
    });
  return (
    <button
      type="button"
      className="study-heading"
      title={`Fetch it from ${node.alias}`}
      disabled={job !== undefined}
      onClick={() => void retrieve()}
    >
      <span className="study-date">
        <span className="spacer ellipsis">{day}</span>
        {job ? (
          <JobProgress {...job} />
        ) : (
          <span className="fetch">
            Fetch <CloudDownload aria-hidden />
          </span>
        )}
      </span>
      <span className="muted ellipsis">{dotted([modalities.join(' '), description])}</span>
    </button>
  );
}

function AtNode({ own, related, node }: Omit<StudiesProps, 'tabId'> & { node: Node }): ReactElement | false {
  const { data, error, refresh } = useRequest('reading.remotePriors', { uid: own.uid, node: node.id });
  const priors = data?.priors.filter(({ uid }) => !related.some(({ study }) => study.uid === uid)) ?? [];
  const trouble = error || data?.incomplete;
  return (
    (priors.length > 0 || !!trouble) && (
      <section className="remote-priors" aria-label={`Only at ${node.alias}`}>
        <h3 className="ellipsis">
          {priors.length > 0
            ? `${count(priors.length, 'study', 'studies')} only at ${node.alias}`
            : node.alias}
        </h3>
        {priors.map((prior) => (
          <Prior key={prior.uid} own={own} node={node} prior={prior} />
        ))}
        {trouble && (
          <p className="muted" title={trouble}>
            It may have priors that could not be listed.{' '}
            <Button variant="quiet" onClick={refresh}>
              Ask again
            </Button>
          </p>
        )}
      </section>
    )
  );
}

/** The patient's studies that only a node has. Nodes are asked once the tab has been on show. */
export function RemotePriors({ tabId, own, related }: StudiesProps): ReactElement[] {
  const isShown = useNavigation(({ activeTab }) => activeTab === tabId);
  const [wasShown, setWasShown] = useState(false);
  if (isShown && !wasShown) setWasShown(true);
  const nodes = offering('retrieve', useOffering('query'));
  if (!wasShown || own.source !== LIBRARY || own.synthetic) return [];
  // A correction to another patient asks again.
  return nodes.map((node) => (
    <AtNode key={node.id + identityOf(own)} own={own} related={related} node={node} />
  ));
}
