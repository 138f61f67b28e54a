import { ChevronDown, ChevronRight } from 'lucide-react';
import { useLayoutEffect, useRef, type ReactElement } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { Boundary } from '../ui/components/Boundary';
import { viewerExtensions } from './extensions';
import { useViewer } from './store';
import { TaskProgress } from './TaskProgress';

export function SidePanel({ tabId }: { tabId: string }): ReactElement {
  const folded = useViewer((state) => state.folded);
  const shown = useViewer(
    useShallow(() => viewerExtensions.panels.filter(({ applies }) => applies?.(tabId) ?? true)),
  );
  const revealed = useViewer((state) => state.revealed);
  const wanted = useRef<HTMLElement>(null);
  useLayoutEffect(() => void wanted.current?.scrollIntoView({ block: 'nearest' }), [revealed]);
  return (
    <aside className="side-panel" aria-label="Side panel">
      {shown.map(({ id, title, Component }) => (
        <section key={id} ref={id === revealed?.id ? wanted : undefined} aria-label={title}>
          <button
            type="button"
            className="side-heading"
            aria-expanded={!folded[id]}
            onClick={() => useViewer.setState({ folded: { ...folded, [id]: !folded[id] } })}
          >
            {folded[id] ? <ChevronRight aria-hidden /> : <ChevronDown aria-hidden />}
            {title}
          </button>
          {!folded[id] && (
            <Boundary>
              <Component tabId={tabId} />
            </Boundary>
          )}
        </section>
      ))}
      <TaskProgress />
    </aside>
  );
}
