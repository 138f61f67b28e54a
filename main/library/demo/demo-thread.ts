import { TaskThread } from '../../base/task-thread';
import type * as tasks from './demo-worker';
import workerPath from './demo-worker?modulePath';

const thread = new TaskThread<typeof tasks>(workerPath);

export const makeDemoFiles = (): Promise<Uint8Array[]> => thread.run('demoFiles', undefined);
