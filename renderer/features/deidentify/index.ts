import { EyeOff } from 'lucide-react';
import { at } from '../../platform/ordered';
import { inLibrary, inOpenedFiles } from '../../worklist/extensions';
import { onceRecalled } from '../../worklist/RecallDialog';
import type { Feature } from '../feature';
import { askToCopy } from './copy';

export { DeidentifyChoice } from './DeidentifyChoice';
export { type Chosen } from './DeidentifyDialog';
export { ProfileList } from './ProfileList';
export { profileChoice, useProfiles } from './profiles';

const importActions = inOpenedFiles((rows) => [
  { label: 'Import de-identified…', icon: EyeOff, run: () => askToCopy(rows) },
]);

const copyActions = inLibrary((rows) => [
  { label: 'De-identified copy…', icon: EyeOff, run: () => onceRecalled(rows, askToCopy) },
]);

/** De-identified copies, and the profiles for them. */
export const deidentify: Feature = {
  needs: 'deidentify.copy',
  worklist: { studyActions: [at(30, importActions), at(80, copyActions)] },
};
