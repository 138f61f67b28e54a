import { randomUUID } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import type { ExportOrder } from '#app/contract/media/export';
import { underProfile } from '../../users/audit-trail';
import type { Engine } from '../engine';
import { absolute, withProgress } from '../session';
import type { HandlersOf } from './all';

const READING = 'Reading the objects';

function checked(order: ExportOrder): ExportOrder {
  const { selection, options } = order;
  if ('paths' in selection) absolute(selection.paths);
  if ('path' in options.target) absolute([options.target.path]);
  return order;
}

export function exportHandlers(engine: Engine): HandlersOf<'media'> {
  const { exporter } = engine.pacs;
  return {
    'media.drives': (_, { signal }) => exporter.bay.list(signal),
    'media.plan': (order, session) =>
      withProgress(session, READING, (task) => exporter.plan(checked(order), task)),
    'media.export': async (order, session) => {
      const { job, plan } = await withProgress(session, READING, (task) =>
        exporter.queue(checked(order), task),
      );
      const { target, deidentification } = order.options;
      const detail = `Queued for media (${target.kind})${underProfile(deidentification)}`;
      engine.audit.record(session.caller, 'exported', detail, job.studyUids);
      return { ...job, plan };
    },
    'media.jobLabels': ({ id }) => exporter.labelsOf(id),
    'media.label': async ({ labels }) => {
      const path = engine.library.store.absolute(`scratch/${randomUUID()}.pdf`);
      try {
        await (await import('../../media/write/label-pdf')).writeLabels(path, labels);
        return await readFile(path);
      } finally {
        await rm(path, { force: true });
      }
    },
  };
}
