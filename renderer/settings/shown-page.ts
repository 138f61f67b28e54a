import { create } from 'zustand';
import { showScreen } from '../navigation';
import type { PageName } from './pages/pages';

export const useSettingsPage = create<PageName>(() => 'Station');

export function showSettings(page: PageName): void {
  useSettingsPage.setState(page, true);
  showScreen('settings');
}
