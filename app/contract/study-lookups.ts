import type { Lookups } from '../analysis/track/history';
import { LIBRARY } from './studies';
import type { Transport } from './transport';

export const lookupsIn = (library: Transport): Lookups => ({
  present: async (uids) => (await library.request('studies.local', { uids })).map(({ uid }) => uid),
  holding: async (SeriesInstanceUID) =>
    (
      await library.request('studies.search', { source: LIBRARY, limit: 10, keys: { SeriesInstanceUID } })
    ).map(({ uid }) => uid),
});
