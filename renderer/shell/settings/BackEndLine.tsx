import type { ReactElement } from 'react';
import type { BackEnd } from '#app/contract/support/back-end';
import { useBackEnd } from '../../viewer/back-end';

function sentenceOf(backEnd: BackEnd): string {
  switch (backEnd.reason) {
    case 'matched':
      return `${backEnd.software ? 'WebGL in software draws, which is slow' : 'The GPU draws'}. Its test patterns matched the reference.`;
    case 'untested':
      return 'The processor draws until the GPU has been tested.';
    case 'setting':
      return 'The processor draws, as chosen here.';
    case 'no-webgl':
      return 'The processor draws, because there is no GPU with WebGL 2.';
    case 'software':
      return 'The processor draws, because WebGL runs only in software here, which is slower.';
    case 'mismatch':
      return `The processor draws, because the GPU drew ${backEnd.wrongPixels} pixels of the “${backEnd.pattern}” test pattern wrongly.`;
    case 'context-lost':
      return 'The processor draws, because the graphics driver was reset. The next start tries the GPU again.';
    case 'failed':
      return 'The processor draws, because the GPU failed. The next start tries it again.';
  }
}

/** What draws this window's images, and why. */
export function BackEndLine(): ReactElement {
  const { backEnd } = useBackEnd();
  return (
    <div className="setting">
      <div>
        <p aria-live="polite">{sentenceOf(backEnd)}</p>
        {'device' in backEnd && <p className="muted">{backEnd.device}</p>}
      </div>
    </div>
  );
}
