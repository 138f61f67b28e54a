import '../../ui/sign-in.css';
import { useEffect, useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { PRODUCT_NAME } from '#app/dicom/identity';
import { inBrowser } from '../../platform/in-browser';
import { shell } from '../../platform/shell';
import { transport } from '../../platform/transport';
import { useUnkept } from '../../platform/unkept';
import { Button } from '../../ui/components/Button';

/** Removes the last user's menus and patient from the window. */
function lockShell(): () => void {
  const quit = { id: 'quit', label: 'Quit', enabled: true, startsGroup: false };
  void shell.request('shell.setMenu', { sections: [{ label: 'File', items: [quit] }] });
  void shell.request('shell.setContents', { tabs: [], patient: null });
  return shell.on('shell.command', () => void shell.request('shell.quit', {}));
}

/** With `owner`, the page holds that user's unsent work, which must never be kept under another name. */
export function SignIn({ owner = '' }: { owner?: string }): ReactElement {
  const [name, setName] = useState(owner);
  const [password, setPassword] = useState('');
  const [{ busy, refusal }, setOutcome] = useState({ busy: false, refusal: '' });
  useEffect(() => (inBrowser ? undefined : lockShell()), []);
  const signIn = async (): Promise<void> => {
    setOutcome({ busy: true, refusal: '' });
    try {
      await transport.request('users.signIn', { name, password });
    } catch (error) {
      setPassword('');
      setOutcome({ busy: false, refusal: messageOf(error) });
    }
  };
  return (
    <main className="sign-in">
      <form
        className="card"
        onSubmit={(event) => {
          event.preventDefault();
          void signIn();
        }}
      >
        <h1>Sign in to {PRODUCT_NAME}</h1>
        {owner && (
          <p className="problem">
            Your sign-in ended before your last changes reached the station. Sign in to keep them.
          </p>
        )}
        <label className="captioned">
          User name
          <input
            autoFocus
            required
            autoComplete="username"
            spellCheck={false}
            maxLength={64}
            readOnly={owner !== ''}
            value={name}
            onChange={({ target }) => setName(target.value)}
          />
        </label>
        <label className="captioned">
          Password
          <input
            required
            type="password"
            autoComplete="current-password"
            value={password}
            onChange={({ target }) => setPassword(target.value)}
          />
        </label>
        <p className="problem" role="alert">
          {refusal}
        </p>
        <Button variant="primary" type="submit" disabled={busy}>
          Sign in
        </Button>
        {owner && <Button onClick={() => useUnkept.setState(new Set(), true)}>Discard the changes</Button>}
        <p className="muted">The station receives studies and runs its jobs meanwhile.</p>
      </form>
    </main>
  );
}
