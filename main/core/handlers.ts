import type { CheckedInput, RequestName, RequestOutput } from '#app/contract/requests';
import type { Session } from '../base/session';

export type Handlers = {
  [N in RequestName]: (
    input: CheckedInput<N>,
    session: Session,
  ) => RequestOutput<N> | Promise<RequestOutput<N>>;
};

/** Those of one table of the contract, or of the groups with which their names begin. */
export type HandlersOf<Part> = Pick<
  Handlers,
  RequestName & (Part extends string ? `${Part}.${string}` : keyof Part)
>;
