import { Database, Download, FolderOpen, Server, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { addressOf } from '#app/contract/nodes';
import { LIBRARY } from '#app/contract/studies';
import { Button, IconButton } from '../components/Button';
import { showReasons } from '../components/reasons';
import { count } from '../count';
import { offering, useNodes } from '../nodes/store';
import { MountedDiscs, useMountedMedia } from '../reading/MountedDiscs';
import { askToImport, importStudies } from '../reading/start';
import { useSources } from '../sources';
import { includeNode, useSearchedNodes, useWorklist } from './store';

/** The library and any set of nodes, or else one set of opened files. With nothing to choose there is no bar. */
export function SourceBar(): ReactElement | null {
  const { current, sources, select, close } = useSources();
  const opened = sources.find(({ id }) => id === current);
  const nodes = offering(
    'query',
    useNodes((state) => state.known),
  );
  const searched = useSearchedNodes();
  const withLibrary = useWorklist((state) => state.library) || searched.length === 0;
  const mounted = useMountedMedia();
  if (sources.length + nodes.length + mounted.length === 0) return null;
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
      <MountedDiscs media={mounted} />
      <span className="spacer" />
      {opened && opened.skipped.length > 0 && (
        <Button variant="quiet" onClick={() => showReasons('Skipped files', opened.skipped)}>
          {count(opened.skipped.length, 'file')} skipped
        </Button>
      )}
      {opened && (
        <Button variant="quiet" onClick={() => void askToImport(opened.id)}>
          Choose what to import…
        </Button>
      )}
      {opened && (
        <Button icon={Download} onClick={() => void importStudies(opened.id)}>
          Import all
        </Button>
      )}
    </div>
  );
}
