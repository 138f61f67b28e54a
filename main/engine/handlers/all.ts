import type { CheckedInput, RequestName, RequestOutput } from '#app/contract/requests';
import type { Engine } from '../engine';
import type { Session } from '../session';
import { clashHandlers } from './clashes';
import { correctionHandlers } from './corrections';
import { deidentifyHandlers } from './deidentify';
import { examHandlers } from './exams';
import { exportHandlers } from './export';
import { filmHandlers } from './film';
import { libraryHandlers } from './library';
import { objectHandlers } from './objects';
import { orderHandlers } from './orders';
import { pacsHandlers } from './pacs';
import { readingHandlers } from './reading';
import { ruleHandlers } from './rules';
import { stationHandlers } from './station';
import { studyHandlers } from './studies';
import { userHandlers } from './users';

export type Handlers = {
  [N in RequestName]: (
    input: CheckedInput<N>,
    session: Session,
  ) => RequestOutput<N> | Promise<RequestOutput<N>>;
};

/** Those of the requests whose names begin with one of the groups. */
export type HandlersOf<Group extends string> = Pick<Handlers, RequestName & `${Group}.${string}`>;

export function createHandlers(engine: Engine): Handlers {
  return {
    ...stationHandlers(engine),
    ...studyHandlers(engine),
    ...objectHandlers(engine),
    ...libraryHandlers(engine),
    ...pacsHandlers(engine),
    ...clashHandlers(engine),
    ...deidentifyHandlers(engine),
    ...correctionHandlers(engine),
    ...filmHandlers(engine),
    ...examHandlers(engine),
    ...exportHandlers(engine),
    ...readingHandlers(engine),
    ...ruleHandlers(engine),
    ...orderHandlers(engine),
    ...userHandlers(engine),
  };
}
