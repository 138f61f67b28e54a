import type { ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import type { HeldGroup } from '#app/contract/library';
import { LIBRARY } from '#app/contract/studies';
import { formatDate } from '#app/dicom/format';
import { count } from '../../../platform/count';
import { transport } from '../../../platform/transport';
import { Button } from '../../../ui/components/Button';
import { Table } from '../../../ui/components/Table';
import { Thumbnail } from '../../../ui/components/Thumbnail';
import { confirm } from '../../../ui/components/confirm';
import { toast } from '../../../ui/components/toast';
import { reportImport } from '../../../ui/import-report';
import { momentLabel, patientLabel } from '../../../ui/labels';
import { useBusy } from '../../../ui/use-busy';
import { conflicts, type Choice } from './choices';

type Side = Omit<HeldGroup['arrived'], 'studyUid'>;

const PREVIEW_SIZE = 128;

const whoIs = (side: Side): string => dotted([patientLabel(side), side.patientId || 'No ID']);

const facts: [string, (side: Side) => string][] = [
  ['Patient', patientLabel],
  ['Patient ID', ({ patientId, issuer }) => (issuer ? `${patientId} (${issuer})` : patientId)],
  ['Born', ({ birthDate }) => formatDate(birthDate, navigator.language)],
  ['Sex', ({ sex }) => sex],
  ['Study date', ({ date }) => formatDate(date, navigator.language)],
  ['Accession', ({ accessionNumber }) => accessionNumber],
  ['Description', ({ description }) => description],
  ['Modality', ({ modalities }) => modalities.join(', ')],
];

export function HeldCard({ group }: { group: HeldGroup }): ReactElement {
  const { id, arrived, existing, preview } = group;
  const { title, choices } = conflicts[group.conflict];
  const [busy, run] = useBusy();

  const choose = async ({ action, label, effect }: Choice): Promise<void> => {
    if (
      !(await confirm({
        title: `${label}?`,
        message: `${existing ? `${group.reason}\n\nHeld: ${whoIs(arrived)}\nIn the library: ${whoIs(existing)}\n\n` : ''}${effect}`,
        action: label.split(/[ ,]/)[0]!,
        danger: action === 'delete',
      }))
    )
      return;
    const report = await run('Could not settle the objects', () =>
      transport.request('held.settle', { id, action }),
    );
    if (report && action === 'delete') toast(`Moved ${count(group.count, 'object')} to the bin.`);
    else if (report?.skipped.length) reportImport(report, 'Stored');
    else if (report?.held.length)
      toast(`${count(report.held.length, 'object')} must be settled once more, for another conflict.`, {
        tone: 'warning',
      });
    else if (report) toast(`Settled ${count(group.count, 'object')}.`);
  };
  const offered: Choice[] =
    existing || group.conflict === 'rejected'
      ? choices
      : [
          { action: 'merge', label: 'Add to the library', effect: 'The held objects are added as they are.' },
          choices.at(-1)!,
        ];

  return (
    <section className="card held-card" aria-label={title}>
      <h2>{title}</h2>
      <p className="muted">
        {count(group.count, 'object')}
        {group.sender && ` from ${group.sender}`}, {momentLabel(group.heldAt)}. {group.reason}{' '}
        {!existing && 'That study is no longer in the library.'}
      </p>
      <div className="held-sides">
        <Table headings={['', 'Held', 'In the library']}>
          {facts.map(([name, read]) => {
            const [ours, theirs] = [read(arrived), existing ? read(existing) : ''];
            return (
              <tr key={name} className={ours && theirs && ours !== theirs ? 'differs' : undefined}>
                <th scope="row">{name}</th>
                <td>{ours || '—'}</td>
                <td>{theirs || '—'}</td>
              </tr>
            );
          })}
        </Table>
        <figure>
          <Thumbnail
            frame={{ source: 'held', uid: preview.held, frame: 1 }}
            revision=""
            size={PREVIEW_SIZE}
          />
          <figcaption>Held</figcaption>
        </figure>
        {preview.existing && (
          <figure>
            <Thumbnail
              frame={{ source: LIBRARY, uid: preview.existing, frame: 1 }}
              revision={String(existing?.receivedAt)}
              size={PREVIEW_SIZE}
            />
            <figcaption>In the library</figcaption>
          </figure>
        )}
      </div>
      <footer>
        {offered.map((choice) => (
          <Button
            key={choice.action}
            needs="held.settle"
            variant={choice.action === 'delete' ? 'danger' : 'plain'}
            disabled={busy}
            onClick={() => void choose(choice)}
          >
            {choice.label}
          </Button>
        ))}
      </footer>
    </section>
  );
}
