import type { ExtraName } from '#app/contract/media';
import type { Extra } from './extra';
import { reportsExtra } from './reports';

export const extras: Partial<Record<ExtraName, Extra>> = { reports: reportsExtra };
