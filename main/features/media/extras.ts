import type { ExtraName } from '#app/contract/media/export';
import type { Extra } from './extra';
import { reportsExtra } from './reports';
import { viewerExtra } from './viewer/extra';

export const extras: Partial<Record<ExtraName, Extra>> = { viewer: viewerExtra, reports: reportsExtra };
