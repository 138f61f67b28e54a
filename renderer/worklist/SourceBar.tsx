import { Database, FolderOpen, Server, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { addressOf } from '#app/contract/nodes';
import { LIBRARY } from '#app/contract/studies';
import { count } from '../platform/count';
import { Button, IconButton } from '../ui/components/Button';
import { Each } from '../ui/components/Each';
import { showReasons } from '../ui/components/reasons';
import { useOffering } from '../ui/nodes';
import { useSources } from '../ui/sources';
import { worklistExtensions } from './extensions';
import { includeNode, useSearchedNodes, useWorklist } from './store';

/** The library and any set of nodes, or else one set of opened files. With nothing to choose there is no bar. */
export function SourceBar(): ReactElement | null {
  const { current, sources, select, close } = useSources();
  const opened = sources.find(({ id }) => id === current);
  const nodes = useOffering('query');
  const searched = useSearchedNodes();
  const withLibrary = useWorklist((state) => state.library) || searched.length === 0;
  const further = worklistExtensions.sourceHooks.flatMap((hook) => hook());
  if (sources.length + nodes.length + further.length === 0) return null;
  const toggleLibrary = (): void => {
    useWorklist.setState({ library: opened !== undefined || searched.length === 0 || !withLibrary });
    select(LIBRARY);
  };
  return (
    <div className="screen-bar source-bar" role="group" aria-label="Sources">
      <Button variant="quiet" icon={Database} aria-pressed={!opened && withLibrary} onClick={toggleLibrary}>
        Library
      </Button>
      {nodes.map((node) => {
        const pressed = !opened && searched.includes(node);
        const toggle = (): void => {
          includeNode(node.id, !pressed);
          select(LIBRARY);
        };
        return (
          <span key={node.id} className="source">
            <Button
              variant="quiet"
              icon={Server}
              aria-pressed={pressed}
              title={addressOf(node)}
              onClick={toggle}
            >
              <span className="ellipsis">{node.alias}</span>
            </Button>
          </span>
        );
      })}
      {sources.map(({ id, label, paths }) => (
        <span key={id} className="source">
          <Button
            variant="quiet"
            icon={FolderOpen}
            aria-pressed={current === id}
            title={paths.slice(0, 10).join('\n')}
            onClick={() => select(id)}
          >
            <span className="ellipsis">{label}</span>
          </Button>
          <IconButton icon={X} label={`Close ${label}`} onClick={() => void close(id)} />
        </span>
      ))}
      {further}
      <span className="spacer" />
      {opened && opened.skipped.length > 0 && (
        <Button variant="quiet" onClick={() => showReasons('Skipped files', opened.skipped)}>
          {count(opened.skipped.length, 'file')} skipped
        </Button>
      )}
      {opened && <Each of={worklistExtensions.openedFilesButtons} props={{ source: opened.id }} />}
    </div>
  );
}
