import { onTestFinished } from 'vitest';
import { Settings } from '#app/contract/settings';
import { Listeners } from '../listener';

export async function gather(data) {
  const parts = [];
  for await (const part of data) parts.push(part);
  return Buffer.concat(parts);
}

export const stored = (uid = '1.2.3.4') => ({ kind: 'stored', uid, studyUid: '1.2.3' });

/** A listener on a free port that records what happens. By default it keeps objects in memory. */
export async function startStation({ receive = undefined, library = undefined, ...sections } = {}) {
  const settings = Settings.parse(sections);
  const station = { objects: [], notices: [], summaries: [], opened: 0, settings };
  const keep = async (announcement, data) => {
    station.objects.push({ ...announcement, bytes: await gather(data) });
    return stored(announcement.sopInstanceUid);
  };
  const listeners = new Listeners({
    settings: () => settings,
    library,
    receiver: { receive: receive ?? keep },
    notify: (subject, message) => station.notices.push(`${subject}: ${message}`),
    commitmentReported: (request) => request.respond({ Status: 0 }),
    objectReceived: () => {},
    associationOpened: () => station.opened++,
    associationClosed: (summary) => station.summaries.push(summary),
  });
  onTestFinished(() => listeners.reporter.close());
  const listen = async (port = 0, host = '127.0.0.1', more = {}) => {
    const listener = await listeners.listen({ host, port, aeTitle: 'VIEWBOX', ...more });
    onTestFinished(() => listener.close(0));
    return listener;
  };
  const listener = await listen();
  return Object.assign(station, { listen, listener, reporter: listeners.reporter, port: listener.port });
}
