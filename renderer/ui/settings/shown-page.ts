import { create } from 'zustand';
import { showScreen } from '../navigation';

export const useSettingsPage = create<string>(() => 'Station');

export function showSettings(page: string): void {
  useSettingsPage.setState(page, true);
  showScreen('settings');
}
