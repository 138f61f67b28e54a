import type { StudyRow } from '#app/view/study-row';
import { transport } from '../../../platform/transport';
import { startJob } from '../../../ui/jobs/announce';

export const sendBack = ({ uid }: StudyRow): Promise<void> =>
  startJob('Could not send it back', () => transport.request('jobs.return', { uid }));
