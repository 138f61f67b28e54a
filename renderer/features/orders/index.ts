import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { SendReport } from './SendReport';
import { hl7Page, ordersPage } from './settings-pages';

/** HL7 feeds, and the orders that they bring. */
export const orders: Feature = {
  needs: 'orders.list',
  settingsPages: [at(40, hl7Page), at(50, ordersPage)],
  viewer: { reportActions: [at(10, SendReport)] },
};
