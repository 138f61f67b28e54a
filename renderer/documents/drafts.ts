import { useEffect } from 'react';
import type { z } from 'zod';
import { create } from 'zustand';
import { messageOf } from '#app/contract/transport';
import { toast } from '../components/toast';
import { transport } from '../transport';

const RETRY_MS = 3000;

/** One kind of unsaved work, kept for each study by the engine at every change. */
export interface Drafts<T> {
  /** Undefined until it has been read, and null where there is none. */
  use(studyUid: string): T | null | undefined;
  get(studyUid: string): Promise<T | null>;
  change(studyUid: string, next: (draft: T | null) => T | null): Promise<void>;
}

export function createDrafts<T>(key: string, schema: z.ZodType<T>, what: string): Drafts<T> {
  const useStore = create<Record<string, T | null>>(() => ({}));
  const loads = new Map<string, Promise<void>>();
  const writing = new Set<string>();
  const current = (studyUid: string): T | null | undefined => useStore.getState()[studyUid];
  const take = (studyUid: string, value: unknown): void =>
    useStore.setState({ [studyUid]: schema.safeParse(value).data ?? null });

  function load(studyUid: string): Promise<void> {
    if (!loads.has(studyUid)) {
      const loading = transport
        .request('drafts.get', { studyUid })
        .then((values) => take(studyUid, values[key]));
      loads.set(studyUid, loading);
      loading.catch((error: unknown) => {
        loads.delete(studyUid);
        toast(`The unsaved ${what} could not be read. ${messageOf(error)}`, { tone: 'error' });
      });
    }
    return loads.get(studyUid)!;
  }

  async function write(studyUid: string): Promise<void> {
    if (writing.has(studyUid)) return;
    writing.add(studyUid);
    let [written, warned]: [T | null | undefined, boolean] = [undefined, false];
    while (written !== current(studyUid)) {
      const value = current(studyUid);
      try {
        await transport.request('drafts.put', {
          studyUid,
          values: { [key]: JSON.parse(JSON.stringify(value)) as null },
        });
        written = value;
      } catch (error) {
        const message = `The ${what} could not be kept, and would be lost on closing. Viewbox goes on trying.`;
        if (!warned) toast(`${message} ${messageOf(error)}`, { tone: 'error' });
        warned = true;
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
    writing.delete(studyUid);
  }

  // The work of another window. Our own echoes come while `writing`, and would undo later keystrokes.
  transport.on('drafts.changed', ({ studyUid, values }) => {
    if (key in values && loads.has(studyUid) && !writing.has(studyUid)) take(studyUid, values[key]);
  });

  return {
    use: function useDraft(studyUid) {
      useEffect(() => void (studyUid && load(studyUid).catch(() => undefined)), [studyUid]);
      return useStore((state) => state[studyUid]);
    },
    get: (studyUid) => load(studyUid).then(() => current(studyUid) ?? null),
    async change(studyUid, next) {
      // A text box needs its change made at once.
      if (current(studyUid) === undefined) await load(studyUid);
      useStore.setState({ [studyUid]: next(current(studyUid) ?? null) });
      void write(studyUid);
    },
  };
}
