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
  /** Needs neither the index nor opened files, so it is answered while those are being rebuilt or reopened. */
  immediate?: true;
  /** Its reply is plain data that may run to megabytes. A page gets it as JSON, which is copied far faster. */
  long?: true;
  /** It or its reply holds many bytes. A browser sends it beside its socket, as it does a `long` one. */
  bulky?: true;
}

const declare =
  (repeatable: boolean) =>
  <Output>(access: Rule) =>
  <Input extends z.ZodType>(input: Input): Declaration<Input, Output> => ({ input, access, repeatable });

/** A request that may be made twice. */
export const query = declare(true);
export const command = declare(false);

/** Marks every request of a table as `immediate`. */
export const immediate = <Table extends Record<string, object>>(table: Table): Table =>
  Object.fromEntries(
    Object.entries(table).map(([name, one]) => [name, { ...one, immediate: true }]),
  ) as Table;

export const bulky = <One extends object>(declaration: One): One => ({ ...declaration, bulky: true });

export const Nothing = z.object({});
export const Uids = z.array(Key).min(1).max(100_000);
