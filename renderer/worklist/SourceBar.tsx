import { Database, Download, FolderOpen, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import { Button, IconButton } from '../components/Button';
import { showReasons } from '../components/reasons';
import { count } from '../count';
import { useSources } from '../sources';
import { importStudies } from './actions';

/** The library beside whatever files are open. With none open there is nothing to choose, and no bar. */
export function SourceBar(): ReactElement | null {
  const { current, sources, select, close } = useSources();
  const opened = sources.find(({ id }) => id === current);
  if (sources.length === 0) return null;
  return (
    <div className="source-bar" role="group" aria-label="Sources">
      <Button
        variant="quiet"
        icon={Database}
        aria-pressed={current === LIBRARY}
        onClick={() => select(LIBRARY)}
      >
        Library
      </Button>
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
      <span className="spacer" />
      {opened && opened.skipped.length > 0 && (
        <Button variant="quiet" onClick={() => showReasons('Skipped files', opened.skipped)}>
          {count(opened.skipped.length, 'file')} skipped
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
