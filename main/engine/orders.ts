import { join } from 'node:path';
import type { Order } from '#app/contract/orders';
import { OrderStore } from '../orders/order-store';
import { completed, searchOrders } from '../orders/search';
import type { Engine } from './engine';

const ORDERS_FILE = 'orders.db';

type Watcher = (order: Order) => void;
type StudyKeys = Record<'StudyInstanceUID' | 'AccessionNumber' | 'PatientID', string>;

/** The orders of a library, and the services that feed on them. */
export class Orders {
  private opened: OrderStore | undefined;
  private readonly watchers = new Set<Watcher>();

  constructor(private readonly engine: Engine) {}

  get store(): OrderStore {
    return (this.opened ??= new OrderStore(join(this.engine.root, ORDERS_FILE)));
  }

  /** Hears of each new order once it is stored. */
  watch(watcher: Watcher): Disposable {
    this.watchers.add(watcher);
    return { [Symbol.dispose]: () => this.watchers.delete(watcher) };
  }

  /** Matches as the worklist does. A step's keys may go with or without `ScheduledProcedureStepSequence.`. */
  search(keys: Record<string, string>, { finished = true } = {}): Order[] {
    return searchOrders(this.store, this.engine.library.settings(), keys, finished);
  }

  /** By the study's UID, else its accession number. The order must have the study's patient ID. */
  ofStudy({ StudyInstanceUID, AccessionNumber, PatientID }: StudyKeys): Order | undefined {
    const { store } = this;
    const order = [
      ...store.having('studyUid', StudyInstanceUID),
      ...store.having('accession', AccessionNumber),
    ].find(({ values }) => values.PatientID === PatientID);
    return order && completed(order, this.engine.library.settings());
  }

  close(): void {
    this.opened?.db.close();
  }
}
