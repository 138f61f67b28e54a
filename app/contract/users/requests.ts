import { z } from 'zod';
import { Key } from '../../imaging/references';
import { ADMINISTRATOR, ANYONE, READER, REFERRER } from '../access';
import { command, immediate, Nothing, query } from '../declare';
import {
  Account,
  AuditQuery,
  MAX_PASSWORD_LENGTH,
  Password,
  UserName,
  type AuditEntry,
  type OwnStanding,
} from '../users';

const Secret = z.string().max(MAX_PASSWORD_LENGTH);

export const userRequests = immediate({
  'users.standing': query<OwnStanding>(ANYONE)(Nothing),
  /** The ticket signs a later connection in, through `users.resume`. */
  'users.signIn': query<{ ticket: string }>(ANYONE)(
    z.object({ name: z.string().max(256), password: Secret }),
  ),
  'users.resume': query<void>(ANYONE)(z.object({ ticket: Secret })),
  'users.signOut': query<void>(ANYONE)(Nothing),
  'users.changePassword': command<void>(REFERRER)(z.object({ current: Secret, password: Password })),
  'users.list': query<Account[]>(ADMINISTRATOR)(Nothing),
  'users.add': command<void>(ADMINISTRATOR)(z.object({ account: Account, password: Password })),
  /** What is still as in `was` is left as it now is, whoever has changed it since. */
  'users.change': command<void>(ADMINISTRATOR)(
    z.object({ account: Account, password: Password.optional(), was: Account.optional() }),
  ),
  'users.remove': command<void>(ADMINISTRATOR)(z.object({ name: UserName })),
  'audit.search': query<AuditEntry[]>(ADMINISTRATOR)(AuditQuery),
  /** Records what left through the window without the engine: a saved picture, a copy, an office print. */
  'audit.note': command<void>(READER)(
    z.object({
      action: z.enum(['exported', 'printed']),
      detail: z.string().max(200),
      studyUids: z.array(Key).max(10_000),
    }),
  ),
});
