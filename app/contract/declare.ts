import { z } from 'zod';
import { Key } from '../imaging/references';
import type { Rule } from './access';

export interface Declaration<Input extends z.ZodType, Output> {
  input: Input;
  /** Never set: it carries the reply's type. Replies come from our own engine, so they are not re-checked. */
  output?: Output;
  access: Rule;
  /** Safe to send again when the library's owner went away before answering. */
  repeatable: boolean;
}

const declare =
  (repeatable: boolean) =>
  <Output>(access: Rule) =>
  <Input extends z.ZodType>(input: Input): Declaration<Input, Output> => ({ input, access, repeatable });

/** A request that may be made twice. */
export const query = declare(true);
export const command = declare(false);

export const Nothing = z.object({});
export const Uids = z.array(Key).min(1).max(100_000);
