import { useState } from 'react';
import { attempt } from '../../ui/components/toast';

/** For a form that must stand still while it is saved, so that nothing is saved twice or typed and lost. */
export function useBusy(): [busy: boolean, run: (failure: string, work: () => Promise<unknown>) => void] {
  const [busy, setBusy] = useState(false);
  return [
    busy,
    (failure, work) => {
      setBusy(true);
      void attempt(failure, work).finally(() => setBusy(false));
    },
  ];
}
