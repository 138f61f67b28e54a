import { ADMINISTRATOR_HERE } from '../access';
import { Nothing, query } from '../declare';

export const supportRequests = {
  /** A ZIP for whoever helps with a fault. It names no patient. */
  'support.bundle': query<{ bytes: Uint8Array }>(ADMINISTRATOR_HERE)(Nothing),
} as const;
