import { useEffect } from 'react';
import { z } from 'zod';
import { create } from 'zustand';
import { messageOf } from '#app/base/errors';
import { Markup } from '#app/objects/markup/markup';
import { originOf } from '#app/volume/image-name';
import { may } from '../../platform/access';
import { transport } from '../../platform/transport';
import { noteUnkept } from '../../platform/unkept';
import { toast } from '../../ui/components/toast';
import { afterFailedKeeping } from '../../ui/keeping';

const DRAFT_PREFIX = 'markup:';
const MOST_UNDOS = 500;

/** `saved` is whether a presentation state holds the markup as it now is. */
const Entry = z.object({ markup: Markup, saved: z.boolean() });
type Entry = z.infer<typeof Entry>;
/** By markup ID. Null is a markup that is not there. */
type Entries = Record<string, Entry | null>;

interface StudyMarkups {
  entries: ReadonlyMap<string, Entry>;
  /** In the order they were made. */
  markups: Markup[];
}

interface Step {
  draftKey: string;
  before: Entries;
  after: Entries;
}

interface MarkupState {
  studies: Record<string, StudyMarkups>;
  done: Step[];
  undone: Step[];
  /** A markup's ID. */
  selected?: string | undefined;
  hidden: boolean;
  /** Whether the panel shows one. */
  histogram: boolean;
}

export const useMarkupStore = create<MarkupState>(() => ({
  studies: {},
  done: [],
  undone: [],
  hidden: false,
  histogram: false,
}));

const NONE: StudyMarkups = { entries: new Map(), markups: [] };
const studyOf = (draftKey: string, state: MarkupState = useMarkupStore.getState()): StudyMarkups =>
  Object.hasOwn(state.studies, draftKey) ? state.studies[draftKey]! : NONE;

function show(draftKey: string, changes: Entries): void {
  const entries = new Map(studyOf(draftKey).entries);
  for (const [id, entry] of Object.entries(changes)) {
    if (entry) entries.set(id, entry);
    else entries.delete(id);
  }
  const markups = [...entries.values()].map(({ markup }) => markup).sort((a, b) => a.createdAt - b.createdAt);
  useMarkupStore.setState(({ studies }) => ({ studies: { ...studies, [draftKey]: { entries, markups } } }));
}

/** Changes that the engine has yet to confirm, by study. */
const unwritten = new Map<string, Entries>();

async function write(draftKey: string, changes: Entries): Promise<void> {
  if (!may('drafts.put')) return;
  const pending = Object.assign(unwritten.get(draftKey) ?? {}, changes);
  unwritten.set(draftKey, pending);
  const sent = Object.entries(pending);
  noteUnkept(`markup ${draftKey}`, true);
  try {
    const values = JSON.parse(
      JSON.stringify(Object.fromEntries(sent.map(([id, entry]) => [DRAFT_PREFIX + id, entry]))),
    ) as Record<string, null>;
    await transport.request('drafts.put', { draftKey, values });
    for (const [id, entry] of sent) if (pending[id] === entry) delete pending[id];
    noteUnkept(`markup ${draftKey}`, Object.keys(pending).length > 0);
  } catch (error) {
    void afterFailedKeeping('markup', error).then(
      () => void (Object.keys(pending).length > 0 && write(draftKey, {})),
    );
  }
}

/** Takes in what the engine has, such as the work of another window. */
function takeDrafts(draftKey: string, values: Record<string, unknown>): void {
  const pending = unwritten.get(draftKey) ?? {};
  const changes = Object.entries(values)
    .filter(([key]) => key.startsWith(DRAFT_PREFIX))
    .map(([key, value]) => [key.slice(DRAFT_PREFIX.length), Entry.safeParse(value).data ?? null] as const)
    .filter(([id]) => !Object.hasOwn(pending, id));
  if (changes.length > 0) show(draftKey, Object.fromEntries(changes));
}

const loads = new Map<string, Promise<void>>();

/** Resolves once `markupsOf` has the study's kept markups. */
export function markupsLoaded(draftKey: string): Promise<void> {
  if (!loads.has(draftKey)) {
    const load = transport.request('drafts.get', { draftKey }).then((values) => takeDrafts(draftKey, values));
    loads.set(draftKey, load);
    load.catch((error: unknown) => {
      loads.delete(draftKey);
      toast(`This study's markup could not be read. ${messageOf(error)}`, { tone: 'error' });
    });
  }
  return loads.get(draftKey)!;
}

transport.on('drafts.changed', ({ draftKey, values, isReplaced }) => {
  if (isReplaced) {
    // The study is now another patient's, so its undo steps no longer apply.
    const without = (steps: Step[]): Step[] => steps.filter((step) => step.draftKey !== draftKey);
    useMarkupStore.setState(({ done, undone }) => ({ done: without(done), undone: without(undone) }));
  }
  if (loads.has(draftKey)) takeDrafts(draftKey, values);
});

/** The engine sets `reportedFrom` on a markup that was still its author's own when the study's report was signed. */
const CommonEntry = Entry.extend({ reportedFrom: z.number().optional() });

/** The markups that a report from the time `until` stands on, without anyone's changes since. */
export async function commonMarkups(draftKey: string, until: number): Promise<Markup[]> {
  return Object.entries(await transport.request('drafts.get', { draftKey, common: true }))
    .flatMap(([key, value]) => (key.startsWith(DRAFT_PREFIX) && CommonEntry.safeParse(value).data) || [])
    .flatMap(({ markup, reportedFrom = markup.createdAt }) => (reportedFrom <= until ? markup : []))
    .sort((a, b) => a.createdAt - b.createdAt);
}

export const markupsOf = (draftKey: string): Markup[] => studyOf(draftKey).markups;

export function useMarkups(draftKey: string): Markup[] {
  useEffect(() => void (draftKey && markupsLoaded(draftKey).catch(() => undefined)), [draftKey]);
  return useMarkupStore((state) => studyOf(draftKey, state).markups);
}

export const isSaved = (draftKey: string, id: string, state?: MarkupState): boolean =>
  studyOf(draftKey, state).entries.get(id)?.saved ?? false;

function apply(draftKey: string, changes: Entries): void {
  show(draftKey, changes);
  void write(draftKey, changes);
}

function commit(draftKey: string, after: Entries): void {
  const { entries } = studyOf(draftKey);
  const before = Object.fromEntries(Object.keys(after).map((id) => [id, entries.get(id) ?? null]));
  if (JSON.stringify(before) === JSON.stringify(after)) return;
  useMarkupStore.setState(({ done, undone }) => ({
    done: [...done, { draftKey, before, after }].slice(-MOST_UNDOS),
    undone: undone.filter((step) => step.draftKey !== draftKey),
  }));
  apply(draftKey, after);
}

/** Adds or changes a markup. It is kept at once. */
export function putMarkup(draftKey: string, markup: Markup): void {
  commit(draftKey, { [markup.id]: { markup: Markup.parse(markup), saved: false } });
}

export function removeMarkups(draftKey: string, ids: readonly string[]): void {
  commit(draftKey, Object.fromEntries(ids.map((id) => [id, null])));
}

/**
 * Puts a state's markups, as editable ones, in place of those of the state that is `leaving`. Unsaved work stays
 * as it is, and so does a calibration that any remaining markup is measured by.
 */
export async function loadMarkups(
  draftKey: string,
  markups: readonly Markup[],
  leaving: readonly Markup[],
): Promise<void> {
  await markupsLoaded(draftKey);
  const { entries } = studyOf(draftKey);
  const gone = new Set(leaving.map(({ id }) => id).filter((id) => entries.get(id)?.saved));
  const stillMarked = new Set(
    markupsOf(draftKey).flatMap(({ id, image }) => (gone.has(id) ? [] : originOf(image))),
  );
  const changes: Entries = {};
  for (const { id, kind, image } of leaving)
    if (gone.has(id) && !(kind === 'calibration' && stillMarked.has(originOf(image)))) changes[id] = null;
  for (const markup of markups)
    if (entries.get(markup.id)?.saved !== false)
      changes[markup.id] = { markup: Markup.parse(markup), saved: true };
  commit(draftKey, changes);
}

export function markSaved(draftKey: string, ids: readonly string[]): void {
  const markups = markupsOf(draftKey).filter(({ id }) => ids.includes(id));
  apply(draftKey, Object.fromEntries(markups.map((markup) => [markup.id, { markup, saved: true }])));
}

export type Direction = 'undo' | 'redo';

/** The latest step among the given studies, so that undoing never reaches another patient. */
export function nextStep(
  direction: Direction,
  draftKeys: readonly string[],
  state: MarkupState = useMarkupStore.getState(),
): Step | undefined {
  return state[direction === 'undo' ? 'done' : 'undone'].findLast(({ draftKey }) =>
    draftKeys.includes(draftKey),
  );
}

/** Returns a markup that the step touched, so that it can be shown. */
export function takeStep(
  direction: Direction,
  draftKeys: readonly string[],
): { draftKey: string; markup: Markup } | undefined {
  const step = nextStep(direction, draftKeys);
  if (!step) return undefined;
  const without = (steps: Step[]): Step[] => steps.filter((other) => other !== step);
  useMarkupStore.setState(({ done, undone }) =>
    direction === 'undo'
      ? { done: without(done), undone: [...undone, step] }
      : { done: [...done, step], undone: without(undone) },
  );
  apply(step.draftKey, direction === 'undo' ? step.before : step.after);
  const touched = [...Object.values(step.after), ...Object.values(step.before)].find(Boolean)!;
  return { draftKey: step.draftKey, markup: touched.markup };
}

export function selectMarkup(selected: string | undefined): void {
  useMarkupStore.setState({ selected });
}
