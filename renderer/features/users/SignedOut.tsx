import '../../ui/sign-in.css';
import type { ReactElement } from 'react';

/** Stands in for the sign-in page, which has to be loaded from the station. */
export function SignedOut(): ReactElement {
  return (
    <main className="sign-in">
      <div className="card">
        <h1>You are signed out</h1>
        <p className="muted">The sign-in page appears as soon as the station answers.</p>
      </div>
    </main>
  );
}
