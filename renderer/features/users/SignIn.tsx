import '../../ui/sign-in.css';
import { useEffect, useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { PRODUCT_NAME } from '#app/dicom/identity';
import { inBrowser } from '../../platform/in-browser';
import { shell } from '../../platform/shell';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';

/** Removes the last user's menus and patient from the window. */
function lockShell(): () => void {
  const quit = { id: 'quit', label: 'Quit', enabled: true, startsGroup: false };
  void shell.request('shell.setMenu', { sections: [{ label: 'File', items: [quit] }] });
  void shell.request('shell.setContents', { tabs: [], patient: null });
  return shell.on('shell.command', () => void shell.request('shell.quit', {}));
}

export function SignIn(): ReactElement {
  const [name, setName] = useState('');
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
        <label className="captioned">
          User name
          <input
            autoFocus
            required
            autoComplete="username"
            spellCheck={false}
            maxLength={64}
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
        <p className="muted">The station receives studies and runs its jobs meanwhile.</p>
      </form>
    </main>
  );
}
