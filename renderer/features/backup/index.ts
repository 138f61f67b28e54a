import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { settingsPage } from './settings-page';

/** The schedule of backups, and the last one. */
export const backup: Feature = { settingsPages: [at(125, settingsPage)] };
