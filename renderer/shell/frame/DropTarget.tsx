import { FolderOpen } from 'lucide-react';
import { useEffect, useState, type ReactElement } from 'react';
import { shell } from '../../platform/shell';
import { toast } from '../../ui/components/toast';
import { openPaths } from '../../worklist/open';

const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

/** Opens files dropped anywhere on the window. */
export function DropTarget(): ReactElement | false {
  const [over, setOver] = useState(false);

  useEffect(() => {
    const ended = new AbortController();
    const on = (name: 'dragover' | 'dragleave' | 'drop', listener: (event: DragEvent) => void): void =>
      window.addEventListener(
        name,
        (event) => {
          if (!carriesFiles(event)) return;
          event.preventDefault();
          listener(event);
        },
        ended,
      );
    on('dragover', () => setOver(true));
    on('dragleave', (event) => event.relatedTarget === null && setOver(false));
    on('drop', (event) => {
      setOver(false);
      const paths = [...(event.dataTransfer?.files ?? [])].map(shell.pathOf);
      if (paths.includes('')) toast('Only files on disk can be opened. Save them first.', { tone: 'error' });
      void openPaths(paths.filter(Boolean));
    });
    return () => ended.abort();
  }, []);

  return (
    over && (
      <div className="drop-target">
        <FolderOpen aria-hidden />
        Drop files, folders or ZIPs to view them
      </div>
    )
  );
}
