import '../../ui/sign-in.css';
import type { ReactElement } from 'react';
import { useUnkept } from '../../platform/unkept';

/** Stands in for the sign-in page, which has to be loaded from the station. */
export function SignedOut(): ReactElement {
  const isWaiting = useUnkept(({ size }) => size > 0);
  return (
    <main className="sign-in">
      <div className="card">
        <h1>You are signed out</h1>
        {isWaiting && (
          <p className="problem">Leave this tab open: your last changes have yet to reach the station.</p>
        )}
        <p className="muted">The sign-in page appears as soon as the station answers.</p>
      </div>
    </main>
  );
}
