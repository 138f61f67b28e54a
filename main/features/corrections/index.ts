import type { Core } from '../../core/core';
import type { Feature } from '../../core/feature';
import { Corrector } from './corrector';
import { correctionHandlers } from './handlers';

export { openWitness } from './studies';

export interface CorrectionsFeature extends Feature {
  correct: Corrector['correct'];
}

export function correctionsFeature(core: Core): CorrectionsFeature {
  const corrector = new Corrector(core, core.stopping);
  return {
    correct: (wish, by, task) => corrector.correct(wish, by, task),
    handlers: correctionHandlers(core, corrector),
    start: () => corrector.catchUp(),
    correctionsDue: () => corrector.catchUp(),
    close: async () => void (await corrector.idle()),
  };
}
