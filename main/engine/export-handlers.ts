import type { ExportOrder } from '#app/contract/media';
import type { Engine } from './engine';
import type { Handlers } from './handlers';
import { absolute, audit, withProgress } from './session';

const READING = 'Reading the objects';

function checked(order: ExportOrder): ExportOrder {
  const { selection, options } = order;
  if ('paths' in selection) absolute(selection.paths);
  if ('path' in options.target) absolute([options.target.path]);
  return order;
}

export function exportHandlers(
  engine: Engine,
): Pick<Handlers, `media.${'drives' | 'plan' | 'export' | 'label'}`> {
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
      audit(engine.root, session, 'export', {
        to: target.kind,
        profile: deidentification?.profile,
        studyUids: job.studyUids,
      });
      return { ...job, plan };
    },
    'media.label': async ({ labels, path }) => {
      absolute([path]);
      await (await import('../media/write/label-pdf')).writeLabels(path, labels);
    },
  };
}
