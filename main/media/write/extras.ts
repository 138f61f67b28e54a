import type { ExtraName } from '#app/contract/media';
import type { Extra } from './extra';

export const extras: Partial<Record<ExtraName, Extra>> = {};
