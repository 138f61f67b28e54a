import '../../ui/sign-in.css';
import type { ReactElement } from 'react';
import { Button } from '../../ui/components/Button';

/** Takes the place of a page whose server has left this address. */
export function Moved({ url }: { url: string }): ReactElement {
  return (
    <main className="sign-in">
      <div className="card">
        <h1>Browser access has moved</h1>
        <p className="muted selectable">It is now at {url}</p>
        <Button variant="primary" onClick={() => location.assign(url)}>
          Go there
        </Button>
      </div>
    </main>
  );
}
