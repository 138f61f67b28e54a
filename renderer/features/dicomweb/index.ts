import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { settingsPage } from './settings-page';

/** The settings and tokens of the DICOMweb server. */
export const dicomweb: Feature = {
  settingsPages: [at(125, settingsPage)],
};
