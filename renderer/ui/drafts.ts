import { useEffect } from 'react';
import type { z } from 'zod';
import { create } from 'zustand';
import { messageOf } from '#app/base/errors';
import { may } from '../platform/access';
import { transport } from '../platform/transport';
import { noteUnkept } from '../platform/unkept';
import { toast } from './components/toast';
import { afterFailedKeeping } from './keeping';

/** One kind of unsaved work, kept for each study by the engine at every change. */
export interface Drafts<T> {
  /** Undefined until it has been read, and null where there is none. */
  use(draftKey: string): T | null | undefined;
  /** As `use`, outside a component. */
  peek(draftKey: string): T | null | undefined;
  get(draftKey: string): Promise<T | null>;
  change(draftKey: string, next: (draft: T | null) => T | null): Promise<void>;
}

export function createDrafts<T>(key: string, schema: z.ZodType<T>, what: string): Drafts<T> {
  const useStore = create<Record<string, T | null>>(() => ({}));
  const loads = new Map<string, Promise<void>>();
  const [wanted, writing] = [new Set<string>(), new Set<string>()];
  const current = (draftKey: string): T | null | undefined => useStore.getState()[draftKey];
  const take = (draftKey: string, value: unknown): void =>
    useStore.setState({ [draftKey]: schema.safeParse(value).data ?? null });

  function load(draftKey: string): Promise<void> {
    wanted.add(draftKey);
    if (!loads.has(draftKey)) {
      const [before, wasWriting] = [current(draftKey), writing.has(draftKey)];
      const loading = transport.request('drafts.get', { draftKey }).then((values) => {
        if (
          !wasWriting &&
          current(draftKey) === before &&
          JSON.stringify(before) !== JSON.stringify(values[key] ?? null)
        )
          take(draftKey, values[key]);
      });
      loads.set(draftKey, loading);
      loading.catch((error: unknown) => {
        loads.delete(draftKey);
        toast(`The unsaved ${what} could not be read. ${messageOf(error)}`, { tone: 'error' });
      });
    }
    return loads.get(draftKey)!;
  }

  async function write(draftKey: string): Promise<void> {
    // What a referrer does, such as aligning two studies, lasts only as long as the page.
    if (writing.has(draftKey) || !may('drafts.put')) return;
    writing.add(draftKey);
    noteUnkept(`${key} ${draftKey}`, true);
    let written: T | null | undefined;
    while (written !== current(draftKey)) {
      const value = current(draftKey);
      try {
        await transport.request('drafts.put', {
          draftKey,
          values: { [key]: JSON.parse(JSON.stringify(value)) as null },
        });
        written = value;
      } catch (error) {
        await afterFailedKeeping(what, error);
      }
    }
    writing.delete(draftKey);
    noteUnkept(`${key} ${draftKey}`, false);
  }

  // Takes in the changes of another window. Our own echoes come while `writing`, and would undo later keystrokes.
  transport.on('drafts.changed', ({ draftKey, values }) => {
    if (key in values && loads.has(draftKey) && !writing.has(draftKey)) take(draftKey, values[key]);
  });

  // What others changed meanwhile was not heard, and what failed to load is still wanted.
  transport.on('reconnected', () => {
    for (const draftKey of wanted) {
      loads.delete(draftKey);
      load(draftKey).catch(() => undefined);
    }
  });

  return {
    use: function useDraft(draftKey) {
      useEffect(() => void (draftKey && load(draftKey).catch(() => undefined)), [draftKey]);
      return useStore((state) => state[draftKey]);
    },
    peek: current,
    get: (draftKey) => load(draftKey).then(() => current(draftKey) ?? null),
    async change(draftKey, next) {
      // A text box needs its change made at once.
      if (current(draftKey) === undefined) await load(draftKey);
      useStore.setState({ [draftKey]: next(current(draftKey) ?? null) });
      void write(draftKey);
    },
  };
}
