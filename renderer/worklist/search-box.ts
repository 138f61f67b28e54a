import { showScreen } from '../navigation';

export const SEARCH_BOX_ID = 'study-search';

export function focusSearch(): void {
  showScreen('worklist');
  // The worklist is inert until it has been drawn as the screen on show.
  requestAnimationFrame(() => document.querySelector<HTMLInputElement>(`#${SEARCH_BOX_ID}`)?.select());
}
