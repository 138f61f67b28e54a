import type { CheckedInput, RequestName, RequestOutput } from '#app/contract/requests';
import type { Session } from '../base/session';

export type Handlers = {
  [N in RequestName]: (
    input: CheckedInput<N>,
    session: Session,
  ) => RequestOutput<N> | Promise<RequestOutput<N>>;
};

/** Those of the requests whose names begin with one of the groups. */
export type HandlersOf<Group extends string> = Pick<Handlers, RequestName & `${Group}.${string}`>;

/** Those of one table of the contract. */
export type HandlersFor<Table> = Pick<Handlers, keyof Table & RequestName>;
