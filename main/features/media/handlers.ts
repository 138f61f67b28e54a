import { randomUUID } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import type { ExportOrder } from '#app/contract/media/export';
import { absolute, withProgress } from '../../base/session';
import { underProfile } from '../../core/access/audit-trail';
import type { HandlersOf } from '../../core/handlers';
import type { MediaCore } from './context';
import type { Exporter } from './exporter';

const READING = 'Reading the objects';

function checked(order: ExportOrder): ExportOrder {
  const { selection, options } = order;
  if ('paths' in selection) absolute(selection.paths);
  if ('path' in options.target) absolute([options.target.path]);
  return order;
}

/** The canvas that draws them is loaded when first needed. */
export const writeLabels = async (path: string, labels: string[][], logoFile: string): Promise<void> =>
  (await import('./label-pdf')).writeLabels(path, labels, logoFile);

export function exportHandlers(core: MediaCore, exporter: Exporter): HandlersOf<'media'> {
  return {
    'media.drives': (_, { signal }) => exporter.drivePool.list(signal),
    'media.plan': (order, session) =>
      withProgress(session, READING, (task) => exporter.plan(checked(order), task)),
    'media.export': async (order, session) => {
      const { job, plan } = await withProgress(session, READING, (task) =>
        exporter.queue(checked(order), task),
      );
      const { target, deidentification } = order.options;
      const detail = `Queued for media (${target.kind})${underProfile(deidentification)}`;
      core.audit.record(session.caller, 'exported', detail, job.studyUids);
      return { ...job, plan };
    },
    'media.jobLabels': ({ id }) => exporter.labelsOf(id),
    'media.label': async ({ labels }) => {
      const { store } = core.library;
      const path = store.absolute(`scratch/${randomUUID()}.pdf`);
      try {
        await writeLabels(path, labels, core.library.settings().media.labelLogo);
        return await readFile(path);
      } finally {
        await rm(path, { force: true });
      }
    },
  };
}
