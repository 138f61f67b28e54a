import { Feed } from '#app/contract/orders/orders';
import { Settings } from '#app/contract/settings';
import { message, segment } from '../../../../e2e/support/mllp';
import { Catalog } from '../../../library/catalog';
import { IN_MEMORY } from '../../../library/database';
import { Inbox } from '../inbox';
import { MessageLog } from '../message-log';
import { OrderStore } from '../order-store';
import { searchOrders } from '../search';

export function open(...feeds) {
  const [store, catalog, libraryUpdates] = [new OrderStore(IN_MEMORY), new Catalog(IN_MEMORY), []];
  const log = new MessageLog(store.db, () => {});
  const parsed = (feeds.length > 0 ? feeds : [{}]).map((feed) => Feed.parse({ name: 'RIS', ...feed }));
  const inbox = new Inbox({
    store,
    log,
    catalog: () => catalog,
    feeds: () => parsed,
    addUpdate(message, update, file) {
      store.db.insert('library_updates', { message, failed: 0, json: JSON.stringify(update) });
      libraryUpdates.push({ ...update, file });
    },
    stepAdded() {},
    notify() {},
  });
  const take = (text, tooLong = false) =>
    inbox.take({ bytes: Buffer.from(text, 'latin1'), tooLong }, '127.0.0.1').acks.join('');
  const send = (text) => take(text).split('\r')[1].slice(4, 6);
  const find = (keys = {}, orders = {}) =>
    searchOrders(store, Settings.parse({ orders }), keys, true).map(({ values }) => values);
  const worklist = () => searchOrders(store, Settings.parse({}), {}, false).map(({ values }) => values);
  return { worklist, store, log, inbox, libraryUpdates, take, send, find, feed: parsed[0] };
}

export const change = (control, n, ORC = {}) =>
  message('ORM^O01', [segment('ORC', { 1: control, 2: `PL${n}`, 3: `FL${n}`, ...ORC })]);
