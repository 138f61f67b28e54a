import '../../../ui/settings/settings.css';
import '../../../ui/settings/forms.css';
import { CircleAlert, CircleCheck, CircleHelp } from 'lucide-react';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { NodeDraft, NodeFields, type Node, type NodeCheck } from '#app/contract/nodes';
import { wording } from '#app/contract/wording';
import { transport } from '../../../platform/transport';
import { Button } from '../../../ui/components/Button';
import { showDialog } from '../../../ui/components/Dialog';
import { useNodes } from '../../../ui/nodes';
import { offerAccessFor } from '../../../ui/settings/AccessOffer';
import { FormFrame } from '../../../ui/settings/FormFrame';
import { FieldRow, Fold } from '../../../ui/settings/form';
import { notSaved } from '../../../ui/settings/not-saved';
import { useProfiles } from '../../deidentify';
import { SecretRow } from './SecretRow';
import { foldedFields, lastFields, mainFields, needsSecret, type Draft, type NodeField } from './fields';

const checkNames: Record<NodeCheck['name'], string> = {
  connection: 'Connection',
  query: 'Search',
  retrieve: 'Retrieve',
  send: 'Send',
  commitment: 'Commitment',
  worklist: 'Worklist',
  mpps: 'MPPS',
  reports: 'Reports',
  'study-management': 'Study status',
};
const outcomes = {
  passed: [CircleCheck, 'Works'],
  failed: [CircleAlert, 'Failed'],
  unknown: [CircleHelp, 'Not known'],
} as const;

function Checks({ checks }: { checks: NodeCheck[] }): ReactElement {
  return (
    <ul className="node-checks selectable" aria-label="Test results">
      {checks.map(({ name, outcome, message }) => {
        const [Icon, label] = outcomes[outcome];
        return (
          <li key={name} data-outcome={outcome}>
            <Icon role="img" aria-hidden={false} aria-label={label} />
            <strong>{checkNames[name]}</strong>
            <span>{message}</span>
          </li>
        );
      })}
    </ul>
  );
}

const blank = (): Draft => ({ ...NodeFields.omit({ id: true }).parse({ alias: '-' }), alias: '' });

interface Props {
  node: Node | undefined;
  onSaved: ((node: Node) => void) | undefined;
  onClose(): void;
}

function NodeForm({ node, onSaved, onClose }: Props): ReactElement {
  const known = useNodes((state) => state.known);
  const profiles = useProfiles();
  const [draft, setDraft] = useState<Draft>(node ?? blank);
  const [secret, setSecret] = useState<string>();
  const [tried, setTried] = useState(false);
  const [saving, setSaving] = useState(false);
  // An outcome is shown only beside the values that it was reached with.
  const stamp = JSON.stringify([draft, secret]);
  const [latest, setLatest] = useState<{ stamp: string; checks?: NodeCheck[]; error?: string }>();
  const outcome = latest?.stamp === stamp ? latest : undefined;
  const testing = outcome !== undefined && !outcome.checks && !outcome.error;

  const alias =
    draft.alias.trim() ||
    (draft.protocol === 'dimse' ? draft.aeTitle : (URL.parse(draft.url)?.hostname ?? ''));
  const checked = NodeDraft.safeParse({ ...draft, alias }, { error: wording });
  const problems = new Map(
    (tried ? (checked.error?.issues ?? []) : []).map(({ path, message }) => [path[0], message]),
  );
  if (!alias && problems.size > 1) problems.delete('alias');
  const form = checked.data && { node: checked.data, secret: needsSecret(draft) ? secret : '' };

  const end = useRef<HTMLDivElement>(null);
  useEffect(() => void (outcome && end.current?.scrollIntoView({ block: 'nearest' })), [outcome]);

  const test = async (): Promise<void> => {
    setTried(true);
    if (!form) return;
    setLatest({ stamp });
    const result = await transport.request('nodes.test', form).then(
      (checks) => ({ checks }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    setLatest((last) => (last?.stamp === stamp ? { stamp, ...result } : last));
  };
  const save = async (): Promise<void> => {
    setTried(true);
    if (!form) return;
    setSaving(true);
    try {
      const saved = await transport.request('nodes.save', { ...form, was: node });
      onClose();
      if (saved.host !== node?.host) await offerAccessFor(saved);
      onSaved?.(saved);
    } catch (error) {
      setLatest({ stamp, error: notSaved(error) });
      setSaving(false);
    }
  };

  const applies = ({ name, when }: NodeField): boolean => problems.has(name) || (when?.(draft) ?? true);
  const row = ({ name, label, help, control }: NodeField): ReactElement => (
    <FieldRow
      key={name}
      id={`node-${name}`}
      label={label}
      help={help}
      problem={problems.get(name)}
      control={typeof control === 'function' ? control(draft, known, profiles) : control}
      value={draft[name]}
      set={(value) => {
        // A secret of one kind, such as a key, must not be sent as another.
        if (name === 'credentials') setSecret(undefined);
        setDraft((last) => ({ ...last, [name]: value }));
      }}
    />
  );
  return (
    <FormFrame
      title={node ? `Edit ${node.alias}` : 'Add a PACS or other node'}
      aside={
        <Button disabled={testing} onClick={() => void test()}>
          {testing ? 'Testing…' : 'Test'}
        </Button>
      }
      disabled={saving}
      onAction={save}
      onClose={onClose}
    >
      {mainFields.filter(applies).map(row)}
      {needsSecret(draft) && (
        <SecretRow
          credentials={draft.credentials}
          value={secret}
          isKept={node?.credentials === draft.credentials && node.tokenUrl === draft.tokenUrl}
          set={setSecret}
        />
      )}
      {lastFields.filter(applies).map(row)}
      <div ref={end} aria-live="polite">
        {outcome?.checks && <Checks checks={outcome.checks} />}
        {outcome?.error && <p className="problem">{outcome.error}</p>}
      </div>
      {Object.entries(foldedFields).map(
        ([title, fields]) =>
          fields.some(applies) && (
            <Fold key={title} title={title} faulty={fields.some(({ name }) => problems.has(name))}>
              {fields.filter(applies).map(row)}
            </Fold>
          ),
      )}
    </FormFrame>
  );
}

/** Opens the form for a node, or for a new one. */
export function editNode(node?: Node, onSaved?: (node: Node) => void): void {
  showDialog((close) => <NodeForm node={node} onSaved={onSaved} onClose={close} />);
}
