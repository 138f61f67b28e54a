import { flushSync } from 'react-dom';
import { showScreen } from '../ui/navigation';

export const SEARCH_BOX_ID = 'study-search';

export function focusSearch(): void {
  // The worklist is inert until it has been drawn as the screen on show.
  flushSync(() => showScreen('worklist'));
  document.querySelector<HTMLInputElement>(`#${SEARCH_BOX_ID}`)?.select();
}
