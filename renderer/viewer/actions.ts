import { LIBRARY } from '#app/contract/studies';
import type { Frame } from '#app/imaging/frame';
import type { ViewerStudy } from '#app/view/study';
import { frames } from '../pixels/frames';
import { transport } from '../platform/transport';
import { confirm } from '../ui/components/confirm';
import { shortfallsOf, type Shortfall } from '../ui/shortfalls';
import { activeDisplayed } from './api';
import { currentPlace, type TabState } from './store';

export function currentFrame(tab: TabState): Frame | undefined {
  const place = currentPlace(tab);
  const shown = activeDisplayed();
  if (shown?.view.subtraction) return shown.frame;
  return place && frames.peek(place.stack.images[place.index]!.key)?.frame;
}

export const knownShortfalls = (study: ViewerStudy): Shortfall[] =>
  shortfallsOf(study, ({ key }) => frames.peek(key)?.failure !== undefined);

export async function toggleRead(study: ViewerStudy): Promise<void> {
  const { uid, read, source } = study.row;
  if (source !== LIBRARY) return;
  const message = knownShortfalls(study)
    .map(({ text }) => text)
    .join('\n');
  const title = 'Mark an incomplete study as read?';
  if (!read && message && !(await confirm({ title, message, action: 'Mark as read' }))) return;
  await transport.request('studies.mark', { uids: [uid], read: !read });
}
