// A station that serves under rules, and objects to send it.
import { expect } from 'vitest';
import { ctSlice, range, writeObjects } from '../support/objects';
import { temporaryFolder } from '../support/viewbox';

export const SR = '1.2.840.10008.5.1.4.1.1.88.11';
export const MR = '1.2.840.10008.5.1.4.1.1.4';
export const until = (read) => expect.poll(read, { timeout: 30_000, interval: 50 });
export const files = (...objects) => writeObjects(temporaryFolder(), objects.flat());
export const slices = (study, count, more = {}) => range(count).map((n) => ctSlice(n, { study, ...more }));
export const report = (study) =>
  ctSlice(1, {
    study,
    series: 9,
    SOPClassUID: SR,
    Modality: 'SR',
    PixelData: undefined,
    Rows: undefined,
    Columns: undefined,
  });

export async function serveWith(station, rules) {
  const server = await station.serve('--hl7-port', '0');
  const set = (values) =>
    server.request('settings.set', {
      values: Object.fromEntries(Object.entries(values).map(([key, value]) => [`rules.${key}`, value])),
    });
  if (rules) await set({ quietSeconds: 0.1, ...rules });
  const record = async (kind) =>
    (await server.request('rules.record', { kind })).map(({ message }) => message).reverse();
  const jobs = async (kind) => (await server.request('jobs.list')).filter((job) => job.kind === kind);
  return { ...server, set, record, jobs };
}
