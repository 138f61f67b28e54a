import { useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import type { Node } from '#app/contract/nodes';
import { textOfFile } from '#app/base/text-file';
import { shell } from '../../../platform/shell';
import { Button } from '../../../ui/components/Button';
import { FormRow } from '../../../ui/settings/form';

const MAX_KEY_BYTES = 16_384;
const labels: Record<Node['credentials'], string> = {
  none: '',
  basic: 'Password',
  bearer: 'Token',
  'client-credentials': 'Client secret',
  'service-account': 'Key file',
};

interface Props {
  credentials: Node['credentials'];
  value: string | undefined;
  /** Whether the saved one still applies. */
  isKept: boolean;
  set(secret: string): void;
}

function KeyFileRow({ credentials, value, isKept, set }: Props): ReactElement {
  const [name, setName] = useState('');
  const [problem, setProblem] = useState<string>();
  const choose = async (): Promise<void> => {
    const filters = [{ name: 'Service account key', extensions: ['json'] }];
    const file = await shell.request('shell.readFile', { title: 'Choose the key file', filters });
    if (!file) return;
    if (file.bytes.length > MAX_KEY_BYTES) throw new Error(`${file.name} is too large to be a key file`);
    set(textOfFile(file.bytes));
    setName(file.name);
    setProblem(undefined);
  };
  return (
    <FormRow
      id="node-secret"
      label={labels[credentials]}
      help="Viewbox keeps a copy of the key."
      problem={problem}
    >
      <span>{value === undefined ? isKept && 'Unchanged' : name}</span>
      <Button
        id="node-secret"
        onClick={() => void choose().catch((error: unknown) => setProblem(messageOf(error)))}
      >
        Choose…
      </Button>
    </FormRow>
  );
}

/** A node's password, token, client secret or key. The saved one is never shown. */
export function SecretRow(props: Props): ReactElement {
  const { credentials, value, isKept, set } = props;
  if (credentials === 'service-account') return <KeyFileRow {...props} />;
  return (
    <FormRow id="node-secret" label={labels[credentials]}>
      <input
        id="node-secret"
        type="password"
        placeholder={value === undefined && isKept ? 'Unchanged' : ''}
        value={value ?? ''}
        onChange={(event) => set(event.target.value)}
      />
    </FormRow>
  );
}
