import { count } from '../../platform/count';
import { Dialog, showDialog } from './Dialog';

const MOST_LISTED = 1000;

/** Lists files, each with what happened to it. */
export function showReasons(
  title: string,
  files: { path: string; reason: string }[],
  description?: string,
): void {
  showDialog((close) => (
    <Dialog wide title={title} description={description} onClose={close} closeLabel="OK">
      <ul className="reasons">
        {files.slice(0, MOST_LISTED).map(({ path, reason }, i) => (
          <li key={i}>
            <div>{path}</div>
            <div className="muted">{reason}</div>
          </li>
        ))}
        {files.length > MOST_LISTED && <li>And {count(files.length - MOST_LISTED, 'other')}.</li>}
      </ul>
    </Dialog>
  ));
}
