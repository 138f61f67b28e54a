import { useState } from 'react';
import { attempt } from './components/toast';

/** `attempt`, and whether one is under way, so that a form can be disabled and nothing is done twice. */
export function useBusy(): [busy: boolean, run: typeof attempt] {
  const [busy, setBusy] = useState(false);
  return [
    busy,
    (failure, work) => {
      setBusy(true);
      return attempt(failure, work).finally(() => setBusy(false));
    },
  ];
}
