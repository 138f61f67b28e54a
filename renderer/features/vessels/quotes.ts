import { vesselQuote } from '#app/analysis/vessel/wording';
import type { Quote } from '#app/objects/report/measurement-lines';
import { draftKeyOf } from '../../platform/draft-key';
import type { QuoteSource } from '../../viewer/extensions';
import { pathDrafts, stackOfPath } from '../volume';
import { readCalibre, tryStenosis } from './measured';

/** A vessel with no figure is left out, so a line that was inserted for it earlier counts as outdated. */
export const vesselQuotes: QuoteSource = async (tabId, study) => {
  const quotes: Record<string, Quote> = {};
  for (const path of (await pathDrafts.get(draftKeyOf(study.row))) ?? []) {
    const stack = stackOfPath(study, path);
    if (!path.vessel || !stack) continue;
    const calibre = await readCalibre(tabId, stack, path.points).catch(() => undefined);
    const found = calibre && tryStenosis(calibre, path.vessel);
    if (calibre && typeof found === 'object')
      quotes[path.id] = vesselQuote({ ...path, series: stack.series.number }, calibre, found, path.vessel);
  }
  return { quotes };
};
