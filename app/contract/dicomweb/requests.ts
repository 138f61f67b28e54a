import { z } from 'zod';
import { ADMINISTRATOR } from '../access';
import { command, immediate, Nothing, query } from '../declare';
import { NewToken, TokenName, type TokenRecord } from '../users';

export const dicomwebRequests = immediate({
  'tokens.list': query<TokenRecord[]>(ADMINISTRATOR)(Nothing),
  /** The token cannot be had again. */
  'tokens.add': command<{ token: string }>(ADMINISTRATOR)(NewToken),
  'tokens.revoke': command<void>(ADMINISTRATOR)(z.object({ name: TokenName })),
});
