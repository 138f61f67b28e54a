import type { OrderValues } from '#app/contract/orders/orders';
import type { Catalog } from '../../library/catalog';
import type { LibraryUpdate } from './library-updates';
import type { OrderStore } from './order-store';

/** What one message works on, within its transaction, and what it leaves to be done and told. */
export interface Effects {
  store: OrderStore;
  catalog: Catalog;
  at: Date;
  /** Sentences for the log. */
  outcomes: string[];
  warnings: string[];
  /** What was read of each order, or else of the patient. */
  values: OrderValues[];
  libraryUpdates: { update: LibraryUpdate; file?: Uint8Array }[];
  newSteps: number[];
}
