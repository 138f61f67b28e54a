import { isEmpty } from '#app/analysis/segment/mask';
import type { Quote } from '#app/objects/report/measurement-lines';
import { partQuote } from '#app/objects/report/part-lines';
import { seriesName } from '#app/view/study';
import { onThread } from '../../pixels/analysis/tasks';
import { draftKeyOf } from '../../platform/draft-key';
import type { QuoteSource } from '../../viewer/extensions';
import { placedParts, volumeFor } from './parts';
import { partDrafts } from './store';

/** The figures of the study's parts that are on show. */
export const partQuotes: QuoteSource = async (tabId, own) => {
  await partDrafts.get(draftKeyOf(own.row));
  const quotes: Record<string, Quote> = {};
  for (const one of placedParts(own)) {
    const { part, mask, stack, layout } = one;
    if (part.hidden || isEmpty(mask)) continue;
    const volume = await volumeFor(tabId, one);
    const measures = await onThread(new AbortController().signal, (tasks) => tasks.measurePart(volume, mask));
    const image = measures.axes && `image ${layout.order[measures.axes.slice]! + 1}`;
    const where = [seriesName(stack.series).replace(/^S/, 's'), stack.label, image]
      .filter(Boolean)
      .join(', ');
    quotes[part.id] = partQuote(part.name, measures, where);
  }
  return { quotes };
};
