import { z } from 'zod';
import { create } from 'zustand';
import type { Mask } from '#app/analysis/segment/mask';
import { OwnPart } from '#app/view/own-parts';
import type { StoredStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import type { Layout } from '#app/volume/layout';
import { createDrafts } from '../../ui/drafts';

/** A stored format. */
const Part = OwnPart.extend({
  id: z.string(),
  steps: z.array(z.string()),
  assisted: z.boolean(),
  hidden: z.boolean().optional(),
});
export type Part = z.infer<typeof Part>;

/** Each study's parts, kept at every change. */
export const partDrafts = createDrafts('parts', z.array(Part), 'segmentation');

export interface Options {
  /** In millimetres. */
  brush: number;
  /** The brush is a ball, and not a disc in the plane on show. */
  ball: boolean;
  /** The scissors cut through every slice. */
  through: boolean;
}

interface Step {
  from: Part[];
  to: Part[];
}

interface State extends Options {
  /** The part that tools change. Without one, they make a new part. */
  chosen?: string | undefined;
  /** A part as it is while the brush is down. Only the viewport that is painted in shows that. */
  live?:
    | { slot: string; part: Part; layout: Layout; mask: Mask; study: ViewerStudy; stack: StoredStack }
    | undefined;
  /** By draft key, the latest last. */
  undo: Record<string, Step[]>;
  redo: Record<string, Step[]>;
}

export const useSegments = create<State>(() => ({
  brush: 10,
  ball: false,
  through: true,
  undo: {},
  redo: {},
}));

const MOST_UNDONE = 100;

export const partsOf = (draftKey: string): Part[] => partDrafts.peek(draftKey) ?? [];

/** A change that can be undone. */
export const changeParts = (draftKey: string, next: (parts: Part[]) => Part[]): Promise<void> =>
  partDrafts.change(draftKey, (parts) => {
    const step = { from: next(parts ?? []), to: parts ?? [] };
    useSegments.setState(({ undo, redo }) => ({
      undo: { ...undo, [draftKey]: [...(undo[draftKey] ?? []), step].slice(-MOST_UNDONE) },
      redo: { ...redo, [draftKey]: [] },
    }));
    return step.from;
  });

export const changePart = (draftKey: string, id: string, change: Partial<Part>): Promise<void> =>
  changeParts(draftKey, (parts) => parts.map((part) => (part.id === id ? { ...part, ...change } : part)));

/** Only the parts that the step changed: others may have come since, with a colleague's report. */
function stepped(parts: Part[], { from, to }: Step): Part[] {
  const find = (list: Part[], id: string): Part | undefined => list.find((part) => part.id === id);
  const ids = new Set([...to, ...parts].map(({ id }) => id));
  return [...ids].flatMap((id) => find(find(from, id) === find(to, id) ? parts : to, id) ?? []);
}

export async function stepParts(draftKey: string, way: 'undo' | 'redo'): Promise<void> {
  const state = useSegments.getState();
  const [step, back] = [state[way][draftKey]?.at(-1), way === 'undo' ? 'redo' : 'undo'] as const;
  if (!step) return;
  useSegments.setState({
    [way]: { ...state[way], [draftKey]: state[way][draftKey]!.slice(0, -1) },
    [back]: {
      ...state[back],
      [draftKey]: [...(state[back][draftKey] ?? []), { from: step.to, to: step.from }],
    },
  });
  await partDrafts.change(draftKey, (parts) => stepped(parts ?? [], step));
}
