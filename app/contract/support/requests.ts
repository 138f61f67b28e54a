import { z } from 'zod';
import { ADMINISTRATOR_HERE, REFERRER_HERE } from '../access';
import { Nothing, query } from '../declare';
import { BackEnd } from './back-end';

export const supportRequests = {
  /** A ZIP for whoever helps with a fault. It names no patient. */
  'support.bundle': query<{ bytes: Uint8Array }>(ADMINISTRATOR_HERE)(Nothing),
  /** A window tells what draws its images, for the bundle. */
  'support.backEnd': query<void>(REFERRER_HERE)(z.object({ backEnd: BackEnd })),
} as const;
