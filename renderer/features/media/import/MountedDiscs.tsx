import { Disc3 } from 'lucide-react';
import { useEffect, type ReactElement } from 'react';
import type { MountedMedium } from '#app/contract/importing';
import { may } from '../../../platform/access';
import { useRequest } from '../../../platform/transport';
import { Button } from '../../../ui/components/Button';
import { useScreenShown } from '../../../ui/navigation';
import { useSources } from '../../../ui/sources';
import { openPaths } from '../../../worklist/open';

const POLL_MS = 4000;

/** The mounted discs and drives that are not open. They are looked for while the worklist is in front. */
function useMountedMedia(): MountedMedium[] {
  const { data = [], refresh } = useRequest('sources.mounted', may('sources.mounted') ? {} : null);
  const sources = useSources((state) => state.sources);
  const shown = useScreenShown('worklist');
  useEffect(() => {
    if (!shown) return;
    const timer = setInterval(() => document.hasFocus() && refresh(), POLL_MS);
    window.addEventListener('focus', refresh);
    return () => {
      clearInterval(timer);
      window.removeEventListener('focus', refresh);
    };
  }, [shown, refresh]);
  return data.filter(({ path }) => !sources.some(({ paths }) => paths.includes(path)));
}

export function useMountedDiscButtons(): ReactElement[] {
  return useMountedMedia().map(({ path, name }) => (
    <span key={path} className="source">
      <Button variant="quiet" icon={Disc3} title={path} onClick={() => void openPaths([path])}>
        <span className="ellipsis">Open {name}</span>
      </Button>
    </span>
  ));
}
