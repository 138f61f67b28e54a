import { signReport } from '../features/documents';
import { readingFeature } from '../features/reading';

// The one list of features. Their items carry their own order.
export { alignment } from '../features/alignment';
export { backup } from '../features/backup';
export { cad } from '../features/cad';
export { corrections } from '../features/corrections';
export { deidentify } from '../features/deidentify';
export { dicomweb } from '../features/dicomweb';
export { documents } from '../features/documents';
export { dynamics } from '../features/dynamics';
export { exams } from '../features/exams';
export { jobs } from '../features/jobs';
export { library } from '../features/library';
export { markup } from '../features/markup';
export { media } from '../features/media';
export { orders } from '../features/orders';
export { print } from '../features/print';
export { rules } from '../features/rules';
export { segments } from '../features/segments';
export { states } from '../features/states';
export { tracking } from '../features/tracking';
export { transfer } from '../features/transfer';
export { users } from '../features/users';
export { vessels } from '../features/vessels';
export { volume } from '../features/volume';
export { web } from '../features/web';
export const reading = readingFeature(signReport);
