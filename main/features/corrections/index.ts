import type { Feature } from '../../core/feature';
import type { CorrectionsCore } from './context';
import { Corrector } from './corrector';
import { correctionHandlers } from './handlers';

export { openRepresentative } from './studies';

export interface CorrectionsFeature extends Feature {
  correct: Corrector['correct'];
}

export function correctionsFeature(core: CorrectionsCore): CorrectionsFeature {
  const corrector = new Corrector(core);
  return {
    correct: (wish, by, task) => corrector.correct(wish, by, task),
    handlers: correctionHandlers(core, corrector),
    start: () => corrector.catchUp(),
    correctionsDue: () => corrector.catchUp(),
    close: async () => void (await corrector.idle()),
  };
}
