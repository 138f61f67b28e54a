import { useCallback, useEffect, useRef, useState } from 'react';
import { messageOf } from '#app/base/errors';
import type { EventName, Events } from '#app/contract/events';
import { requests, type RequestInput, type RequestName, type RequestOutput } from '#app/contract/requests';
import type { Transport } from '#app/contract/transport';
import { call as callPort, listen } from './port';

const call = <Output>(name: RequestName, input: unknown): Promise<Output> =>
  callPort(name, input, requests[name].long);

export const transport: Transport = { request: call, on: listen };

const SHARING_MS = 2000;
let lastStudy: { json: string; answer: Promise<unknown> } | undefined;
const forgetStudy = (): void => void (lastStudy = undefined);
listen('studies.changed', forgetStudy);
listen('reconnected', forgetStudy);

/** The clicks of a double-click ask for one study twice, to list it and to open it. A long one is slow to send. */
function askOnMount<N extends RequestName>(name: N, json: string): Promise<RequestOutput<N>> {
  if (name !== 'studies.get') return call(name, JSON.parse(json));
  if (lastStudy?.json !== json) {
    const asked = (lastStudy = { json, answer: call(name, JSON.parse(json)) });
    setTimeout(() => lastStudy === asked && forgetStudy(), SHARING_MS);
  }
  return lastStudy.answer as Promise<RequestOutput<N>>;
}

/** Has the engine list a study while the page is still drawing what will ask for it. */
export const askAhead = ({ source, uid }: RequestInput<'studies.get'>): void =>
  void askOnMount('studies.get', JSON.stringify({ source, uid })).catch(() => undefined);

/** An event's name, alone or with a test of whether it matters. */
export type Trigger = EventName | { [N in EventName]: [N, (payload: Events[N]) => boolean] }[EventName];

export interface Requested<Output> {
  /** The latest answer to this very input. It stays while a refresh is under way. */
  data: Output | undefined;
  /** Why the latest try failed, or empty. */
  error: string;
  loading: boolean;
  refresh(): void;
}

/**
 * Asks now, and again when the input changes, a trigger fires or the engine reconnects. A null input asks
 * nothing. Triggers that come during a request cause one more, not one each.
 */
export function useRequest<N extends RequestName>(
  name: N,
  input: RequestInput<N> | null,
  refreshOn: readonly Trigger[] = [],
): Requested<RequestOutput<N>> {
  const json = JSON.stringify(input);
  const key = `${name} ${json}`;
  const [answer, setAnswer] = useState<{ key: string; data?: RequestOutput<N>; error: string }>();
  const ask = useRef(() => {});
  const triggers = useRef(refreshOn);
  useEffect(() => void (triggers.current = refreshOn));
  const eventNames = refreshOn.map((trigger) => (Array.isArray(trigger) ? trigger[0] : trigger)).join(' ');

  useEffect(() => {
    if (json === 'null') return;
    let [live, busy, again, first] = [true, false, false, true];
    const run = async (): Promise<void> => {
      again = true;
      if (busy) return;
      busy = true;
      while (live && again) {
        again = false;
        try {
          const answer = first
            ? askOnMount(name, json)
            : transport.request(name, JSON.parse(json) as RequestInput<N>);
          first = false;
          const data = await answer;
          if (live) setAnswer({ key, data, error: '' });
        } catch (error) {
          if (live)
            setAnswer((last) => ({
              key,
              data: last?.key === key ? last.data : undefined,
              error: messageOf(error),
            }));
        }
      }
      busy = false;
    };
    const matters = (event: string, payload: never): boolean =>
      event === 'reconnected' ||
      triggers.current.some((trigger) =>
        Array.isArray(trigger) ? trigger[0] === event && trigger[1](payload) : trigger === event,
      );
    const stops = [...new Set(['reconnected', ...eventNames.split(' ')])].map((event) =>
      listen(event, (payload) => void (matters(event, payload) && run())),
    );
    ask.current = () => void run();
    void run();
    return () => {
      live = false;
      stops.forEach((stop) => stop());
    };
  }, [name, json, key, eventNames]);

  const current = answer?.key === key ? answer : undefined;
  const refresh = useCallback(() => ask.current(), []);
  return { data: current?.data, error: current?.error ?? '', loading: !current && input !== null, refresh };
}

/** Calls the latest `listener` on each event while the component is mounted. */
export function useEvent<N extends EventName>(name: N, listener: (payload: Events[N]) => void): void {
  const latest = useRef(listener);
  useEffect(() => void (latest.current = listener));
  useEffect(() => transport.on(name, (payload) => latest.current(payload)), [name]);
}

/** A trigger for changes that may concern one study. */
export function studyChanged(study: { source: string; uid: string }): Trigger {
  return [
    'studies.changed',
    ({ source, uids }: Events['studies.changed']) =>
      source === study.source && (uids.length === 0 || uids.includes(study.uid)),
  ];
}
