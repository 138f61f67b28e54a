import { examineLarge, writeAndExamine, type BytesTask, type FileTask } from './examine';

/** With no task, it only shows that the thread has started. */
export default function work(task: BytesTask | FileTask | undefined): Promise<unknown> | undefined {
  return task && ('bytes' in task ? writeAndExamine(task) : examineLarge(task));
}
