import './import.css';
import { useState, type ReactElement } from 'react';
import type { Deidentification } from '#app/contract/deidentify/profiles';
import type { ListedStudy } from '#app/contract/importing';
import { count } from '../../../platform/count';
import { transport, useRequest } from '../../../platform/transport';
import { ActionDialog } from '../../../ui/components/ActionDialog';
import { Banner } from '../../../ui/components/Banner';
import { Tick } from '../../../ui/components/Tick';
import { attempt } from '../../../ui/components/toast';
import { reportImport } from '../../../ui/import-report';
import { startJob } from '../../../ui/jobs/announce';
import { useOffering } from '../../../ui/nodes';
import { DeidentifyChoice } from '../../deidentify';
import { NodeChoice, useChosenNode } from '../../transfer';
import { PatientChoice } from './PatientChoice';
import { SeriesPicker } from './SeriesPicker';
import { AS_IN_FILES, reconciliationOf, type PatientPlan } from './patient-plan';

interface Props {
  source: string;
  studies: readonly ListedStudy[];
  onClose(): void;
}

/** Takes studies or series of opened files into the library or on to a node, under the patient that the user chooses. */
export function ImportDialog({ source, studies, onClose }: Props): ReactElement {
  const [picked, setPicked] = useState(
    () => new Set(studies.flatMap(({ series }) => series.map(({ uid }) => uid))),
  );
  const pick = (uids: string[], on: boolean): void =>
    setPicked(on ? new Set([...picked, ...uids]) : new Set([...picked].filter((uid) => !uids.includes(uid))));
  const chosen = studies.filter(({ series }) => series.some(({ uid }) => picked.has(uid)));
  const series = chosen.flatMap((study) => study.series).filter(({ uid }) => picked.has(uid));
  const total = series.reduce((sum, one) => sum + one.count, 0);
  const selection = { source, uids: series.map(({ uid }) => uid) };

  const review = useRequest('sources.review', series.length > 0 ? selection : null);
  // A plan that was made for one patient is dropped when the ticks select another.
  const about = JSON.stringify(review.data);
  const [said, setSaid] = useState<{ about: string; plan: PatientPlan; studyUid: string | undefined }>();
  const only = chosen.length === 1 ? chosen[0]!.study : undefined;
  const kept = said && said.about === about ? said.plan : AS_IN_FILES;
  const plan =
    only && only.uid === said?.studyUid ? kept : { ...kept, typed: { ...kept.typed, AccessionNumber: '' } };
  const reconciliation = reconciliationOf(plan);

  const [forward, setForward] = useState(false);
  const nodes = useOffering('send');
  const [node, chooseNode] = useChosenNode(nodes);
  const [deidentification, setDeidentification] = useState<Deidentification>();

  const start = (): void => {
    onClose();
    const reconciled = { ...selection, reconciliation };
    if (forward)
      return void startJob('Could not forward', () =>
        transport.request('jobs.send', { node: node!.id, selection: reconciled, deidentification }),
      );
    void attempt('Could not import', async () =>
      reportImport(
        await (deidentification
          ? transport.request('deidentify.copy', { selection: reconciled, deidentification })
          : transport.request('sources.import', reconciled)),
      ),
    );
  };
  const ready = total > 0 && review.data && reconciliation && (!forward || node);
  return (
    <ActionDialog
      title="Import or forward"
      action={`${forward ? 'Forward' : 'Import'} ${count(total, 'object')}`}
      disabled={!ready}
      onAction={start}
      className="import-form"
      onClose={onClose}
    >
      <div className="stacked">
        <SeriesPicker studies={studies} picked={picked} onPick={pick} />
        {chosen.some(({ study }) => study.fault) && (
          <Banner tone="warning">Some files are missing or damaged. Only the rest are taken.</Banner>
        )}
        <fieldset>
          <legend>Where to</legend>
          <Tick group="where" checked={!forward} onChange={() => setForward(false)}>
            The library
          </Tick>
          <Tick group="where" checked={forward} onChange={() => setForward(true)}>
            A node, leaving the library as it is
          </Tick>
          {forward && (
            <NodeChoice label="To" nodes={nodes} chosen={node} onChoose={chooseNode} onLeave={onClose} />
          )}
        </fieldset>
        <DeidentifyChoice chosen={selection} value={deidentification} onChange={setDeidentification} />
      </div>
      {review.error ? (
        <Banner tone="error">{review.error}</Banner>
      ) : review.data?.length ? (
        <PatientChoice
          patients={review.data}
          accessionNumber={only?.accessionNumber}
          plan={plan}
          onChange={(next) => setSaid({ about, plan: next, studyUid: only?.uid })}
        />
      ) : (
        <p className="muted">
          {review.loading ? 'Reading the files…' : 'Nothing that can be read is chosen.'}
        </p>
      )}
    </ActionDialog>
  );
}
