import { at } from '../../platform/ordered';
import { inLibrary } from '../../worklist/extensions';
import type { Feature } from '../feature';
import { characterSetActions, correctionActions } from './actions';

export { EditDialog } from './EditDialog';
export { ProposalCard } from './ProposalCard';

/** Editing, merging, moving and rejecting studies. */
export const corrections: Feature = {
  needs: 'corrections.values',
  worklist: { studyActions: [at(140, inLibrary(correctionActions)), at(150, characterSetActions)] },
};
