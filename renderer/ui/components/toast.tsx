import { X } from 'lucide-react';
import { Toast } from 'radix-ui';
import type { ReactElement } from 'react';
import { create } from 'zustand';
import { messageOf } from '#app/base/errors';
import { toneIcons, type Tone } from './Banner';
import { Button, IconButton } from './Button';

export interface ToastOptions {
  tone?: Tone;
  action?: { label: string; run(): unknown };
  /** Withdraws it. */
  signal?: AbortSignal;
}

const MOST_SHOWN = 4;
const useToasts = create<(ToastOptions & { id: number; message: string })[]>(() => []);
let nextId = 1;

const dismiss = (id: number): void =>
  useToasts.setState((shown) => shown.filter((other) => other.id !== id), true);

/** The oldest gives way to a new one, but an error only when all are errors. */
export function makeRoom<T extends ToastOptions>(shown: T[]): T[] {
  const oldest = shown.find(({ tone }) => tone !== 'error') ?? shown[0];
  return shown.length < MOST_SHOWN ? shown : shown.filter((one) => one !== oldest);
}

/** A passing message. An error stays until it is dismissed, and a repeat takes the place of the first. */
export function toast(message: string, options: ToastOptions = {}): void {
  const id = nextId++;
  const others = useToasts.getState().filter((one) => one.message !== message || one.action || one.signal);
  useToasts.setState([...makeRoom(others), { id, message, ...options }], true);
  options.signal?.addEventListener('abort', () => dismiss(id));
}

/** Runs `work`. If it fails, shows `failure` (such as "Could not delete the study") with the cause. */
export async function attempt<T>(failure: string, work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    toast(`${failure}. ${messageOf(error)}`, { tone: 'error' });
    return undefined;
  }
}

/** They float over the page, or keep off the images: in a column at the left edge, or in the status bar. */
export function ToastHost({ place = 'floating' }: { place?: 'floating' | 'aside' | 'bar' }): ReactElement {
  const toasts = useToasts();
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
      <Toast.Viewport className="toasts" data-place={place} />
    </Toast.Provider>
  );
}
