import './rules.css';
import { Eye, History, Play } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { RequestInput } from '#app/contract/requests';
import type { RuleKind, RuleLine, RulePreview } from '#app/contract/rules/rules';
import { transport, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import { confirm } from '../../ui/components/confirm';
import { attempt } from '../../ui/components/toast';
import { momentLabel } from '../../ui/labels';
import { ButtonRow } from '../../ui/settings/form';

function Lines({ lines }: { lines: readonly (RuleLine & { at?: number })[] }): ReactElement | false {
  const timed = lines.some(({ at }) => at);
  const named = lines.some(({ rule }) => rule);
  return (
    lines.length > 0 && (
      <table className="facts rule-lines">
        <thead>
          <tr>
            {timed && <th className="when">When</th>}
            {named && <th className="rule">Rule</th>}
            <th>Subject</th>
            <th>Outcome</th>
          </tr>
        </thead>
        <tbody>
          {lines.map(({ at, rule, subject, message, failed }, i) => (
            <tr key={i}>
              {timed && <td className="muted">{at && momentLabel(at)}</td>}
              {named && <td>{rule}</td>}
              <td>
                <bdi>{subject}</bdi>
              </td>
              <td className={failed ? 'problem' : undefined}>{message}</td>
            </tr>
          ))}
        </tbody>
      </table>
    )
  );
}

function Outcome({ summary, lines }: RulePreview): ReactElement {
  return (
    <>
      <p role="status">{summary}</p>
      <Lines lines={lines} />
    </>
  );
}

export function Preview(input: RequestInput<'rules.preview'>): ReactElement {
  const { data, error } = useRequest('rules.preview', input);
  if (data) return <Outcome {...data} />;
  return <p className={error ? 'problem' : 'muted'}>{error || 'Working it out…'}</p>;
}

function RuleRecord({ kind }: { kind: RuleKind }): ReactElement {
  const { data, error } = useRequest('rules.record', { kind }, [
    'jobs.changed',
    'studies.changed',
    'notice.added',
  ]);
  if (data?.length) return <Lines lines={data} />;
  return (
    <p className={error ? 'problem' : 'muted'}>{error || (data ? 'It has done nothing yet.' : 'Reading…')}</p>
  );
}

function show(title: string, content: ReactNode): void {
  showDialog((close) => (
    <Dialog wide title={title} onClose={close} closeLabel="OK">
      {content}
    </Dialog>
  ));
}

async function purgeNow(): Promise<void> {
  const { summary } = await transport.request('rules.preview', { kind: 'autopilot' });
  if (await confirm({ title: 'Run the cache autopilot now?', message: summary, action: 'Run', danger: true }))
    show('Cache autopilot', <Outcome {...await transport.request('rules.purge', {})} />);
}

/** The foot of a rule's card. */
export function RuleButtons({
  kind,
  title,
  mayRun,
}: {
  kind: RuleKind;
  title: string;
  mayRun?: boolean;
}): ReactElement {
  return (
    <ButtonRow>
      <Button icon={Eye} onClick={() => show(`${title}: what it would do`, <Preview kind={kind} />)}>
        Preview…
      </Button>
      <Button icon={History} onClick={() => show(`${title}: what it did`, <RuleRecord kind={kind} />)}>
        History…
      </Button>
      {mayRun && (
        <Button icon={Play} onClick={() => void attempt('Could not run the autopilot', purgeNow)}>
          Run now…
        </Button>
      )}
    </ButtonRow>
  );
}
