import { X } from 'lucide-react';
import { Toast } from 'radix-ui';
import { useEffect, useRef, type ReactElement, type RefObject } from 'react';
import { create } from 'zustand';
import { messageOf } from '#app/base/errors';
import { toneIcons, type Tone } from './Banner';
import { Button, IconButton } from './Button';

/** The ID of a study's tab, or null for the screens. */
export type Place = string | null;

export interface ToastOptions {
  tone?: Tone;
  action?: { label: string; run(): unknown };
  /** Withdraws it. */
  signal?: AbortSignal;
  /** Where it belongs, which by default is where the user now is. One about the station belongs `anywhere`. */
  place?: Place | typeof ANYWHERE;
}

export interface Message extends ToastOptions {
  id: number;
  message: string;
}

/** What is on show, and the patient's name for each tab that is or lately was open. */
export interface Whereabouts {
  place: Place;
  open: readonly string[];
  names: ReadonlyMap<string, string>;
}

export const ANYWHERE = Symbol('anywhere');
const MOST_SHOWN = 4;
const MOST_WAITING = 50;
const useToasts = create<Message[]>(() => []);
const useWhereabouts = create<Whereabouts>(() => ({ place: null, open: [], names: new Map() }));
let nextId = 1;

export const presentPlace = (): Place => useWhereabouts.getState().place;

const dismiss = (id: number): void =>
  useToasts.setState((shown) => shown.filter((other) => other.id !== id), true);

const isAt = ({ place }: Message, here: Place): boolean => place === ANYWHERE || place === here;

/** Plain news ends when the user leaves. The rest waits there, and a closed study's troubles wait on the screens. */
export function settled(messages: readonly Message[], { place, open, names }: Whereabouts): Message[] {
  return messages.slice(-MOST_WAITING).flatMap((one) => {
    if (isAt(one, place)) return one;
    const isTrouble = one.tone === 'error' || one.tone === 'warning';
    if (typeof one.place !== 'string' || open.includes(one.place)) return isTrouble || one.action ? one : [];
    const name = names.get(one.place);
    const message = name && !one.message.includes(name) ? `${name}: ${one.message}` : one.message;
    return one.tone === 'error' ? { ...one, place: null, message } : [];
  });
}

/** For the shell, as tabs come and go. */
export function setWhereabouts(change: Partial<Whereabouts>): void {
  useWhereabouts.setState(change);
  useToasts.setState((all) => settled(all, useWhereabouts.getState()), true);
}

export function nameTab(id: string, name: string): void {
  useWhereabouts.setState(({ names, open }) => {
    const kept = [...names].filter(([other], i) => open.includes(other) || i >= names.size - MOST_WAITING);
    return { names: new Map([...kept, [id, name]]) };
  });
}

/** The places, other than the one on show, where an error waits. */
export function useErrorsElsewhere(): Place[] {
  const here = useWhereabouts(({ place }) => place);
  return useToasts().flatMap((one) => (one.tone === 'error' && !isAt(one, here) ? [one.place as Place] : []));
}

/** The oldest gives way to a new one, but an error only when all are errors. */
export function makeRoom<T extends ToastOptions>(shown: T[]): T[] {
  const oldest = shown.find(({ tone }) => tone !== 'error') ?? shown[0];
  return shown.length < MOST_SHOWN ? shown : shown.filter((one) => one !== oldest);
}

/** A passing message. An error stays until it is dismissed, and a repeat takes the place of the first. */
export function toast(message: string, { place = presentPlace(), ...options }: ToastOptions = {}): void {
  const id = nextId++;
  const all = useToasts.getState();
  const here = all.filter((one) => one.place === place || one.place === ANYWHERE);
  const staying = makeRoom(here.filter((one) => one.message !== message || one.action || one.signal));
  const others = all.filter((one) => !here.includes(one) || staying.includes(one));
  useToasts.setState(
    settled([...others, { id, message, place, ...options }], useWhereabouts.getState()),
    true,
  );
  options.signal?.addEventListener('abort', () => dismiss(id));
}

/** Runs `work`. If it fails, shows `failure` (such as "Could not delete the study") with the cause, where it began. */
export async function attempt<T>(failure: string, work: () => T | Promise<T>): Promise<T | undefined> {
  const place = presentPlace();
  try {
    return await work();
  } catch (error) {
    toast(`${failure}. ${messageOf(error)}`, { tone: 'error', place });
    return undefined;
  }
}

/** Tells the style sheet how much room the list of series must leave. */
function useRoomFor(list: RefObject<HTMLElement | null>, aside: boolean): void {
  useEffect(() => {
    const element = list.current;
    if (!aside || !element) return;
    const { style } = document.documentElement;
    const observer = new ResizeObserver(() =>
      style.setProperty('--toasts-height', `${element.offsetHeight}px`),
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, [list, aside]);
}

/** Its place is in the status bar. With `aside` they stand under the list of series instead, where there is more room. */
export function ToastHost({ aside }: { aside: boolean }): ReactElement {
  const here = useWhereabouts(({ place }) => place);
  const toasts = useToasts().filter((one) => isAt(one, here));
  const list = useRef<HTMLOListElement>(null);
  useRoomFor(list, aside);
  return (
    <Toast.Provider>
      {toasts.map(({ id, message, tone = 'info', action }) => {
        const Icon = toneIcons[tone];
        return (
          <Toast.Root
            key={id}
            className="toast"
            data-tone={tone}
            duration={tone === 'error' ? Infinity : action ? 12_000 : 5000}
            onOpenChange={() => dismiss(id)}
          >
            <Icon aria-hidden />
            <Toast.Description className="toast-text">{message}</Toast.Description>
            {action && (
              <Toast.Action asChild altText={action.label}>
                <Button onClick={() => void attempt(`${action.label} failed`, action.run)}>
                  {action.label}
                </Button>
              </Toast.Action>
            )}
            <Toast.Close asChild>
              <IconButton icon={X} label="Dismiss" />
            </Toast.Close>
          </Toast.Root>
        );
      })}
      <Toast.Viewport className="toasts" data-place={aside ? 'aside' : 'bar'} ref={list} />
    </Toast.Provider>
  );
}
