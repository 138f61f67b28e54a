import type { Drive } from '#app/contract/media/export';
import type { Feature } from '../../core/feature';
import type { MediaCore } from './context';
import { Exporter } from './exporter';
import { exportHandlers } from './handlers';

export { writeLabels } from './handlers';

export interface MediaFeature extends Feature {
  queue: Exporter['queue'];
  hasJobFor(path: string): boolean;
  drives(signal: AbortSignal): Promise<Drive[]>;
}

/** Writing discs, images, archives and folders. */
export function mediaFeature(core: MediaCore): MediaFeature {
  const exporter = new Exporter(core);
  return {
    queue: (order, task) => exporter.queue(order, task),
    hasJobFor: (path) => exporter.hasJobFor(path),
    drives: async (signal) => (await exporter.drivePool.list(signal)).drives,
    handlers: exportHandlers(core, exporter),
    runners: { export: exporter.runner },
  };
}
