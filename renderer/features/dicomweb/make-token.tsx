import { Check, Copy } from 'lucide-react';
import { useRef, useState, type ReactElement } from 'react';
import { NewToken, Role, type Account } from '#app/contract/users';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import { choice, text } from '../../ui/settings/control';
import { FormDialog } from '../../ui/settings/FormDialog';

function ShownOnce({ name, token, onClose }: { name: string; token: string; onClose(): void }): ReactElement {
  const field = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState(false);
  const copy = (): void => {
    field.current!.select();
    // The window is denied the permission that the clipboard's newer interface needs.
    setCopied(document.execCommand('copy'));
  };
  return (
    <Dialog
      title={`Token for ${name}`}
      description="Copy it now: it cannot be shown again. The program sends it as a bearer token."
      closeLabel="Done"
      wide
      onClose={onClose}
    >
      <div className="setting-control">
        <input
          ref={field}
          aria-label="Token"
          readOnly
          value={token}
          onFocus={({ target }) => target.select()}
        />
        <Button icon={copied ? Check : Copy} onClick={copy}>
          {copied ? 'Copied' : 'Copy'}
        </Button>
      </div>
    </Dialog>
  );
}

export function makeToken(accounts: readonly Account[]): void {
  const leastFirst = accounts.toSorted((a, b) => Role.options.indexOf(a.role) - Role.options.indexOf(b.role));
  showDialog((close) => (
    <FormDialog
      title="Make a token"
      action="Make"
      schema={NewToken}
      initial={{ name: '', user: leastFirst[0]!.name }}
      fields={[
        { name: 'name', label: 'Name', help: 'What it is for, such as OHIF.', control: text },
        {
          name: 'user',
          label: 'Acts as',
          help: 'It has their role, and ends when they are removed.',
          control: choice(Object.fromEntries(accounts.map(({ name, role }) => [name, `${name} (${role})`]))),
        },
      ]}
      submit={async (wanted) => {
        const { token } = await transport.request('tokens.add', wanted);
        showDialog((done) => <ShownOnce name={wanted.name} token={token} onClose={done} />);
      }}
      onClose={close}
    />
  ));
}
