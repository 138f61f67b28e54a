import { useEffect } from 'react';
import { z } from 'zod';
import { create } from 'zustand';
import { messageOf } from '#app/contract/transport';
import { Markup } from '#app/objects/markup/markup';
import { toast } from '../components/toast';
import { transport } from '../transport';

const DRAFT_PREFIX = 'markup:';
const MOST_UNDOS = 500;
const RETRY_MS = 5000;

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
  studyUid: string;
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
}

export const useMarkupStore = create<MarkupState>(() => ({
  studies: {},
  done: [],
  undone: [],
  hidden: false,
}));

const NONE: StudyMarkups = { entries: new Map(), markups: [] };
const studyOf = (studyUid: string, state: MarkupState = useMarkupStore.getState()): StudyMarkups =>
  Object.hasOwn(state.studies, studyUid) ? state.studies[studyUid]! : NONE;

function show(studyUid: string, changes: Entries): void {
  const entries = new Map(studyOf(studyUid).entries);
  for (const [id, entry] of Object.entries(changes)) {
    if (entry) entries.set(id, entry);
    else entries.delete(id);
  }
  const markups = [...entries.values()].map(({ markup }) => markup).sort((a, b) => a.createdAt - b.createdAt);
  useMarkupStore.setState(({ studies }) => ({ studies: { ...studies, [studyUid]: { entries, markups } } }));
}

/** Changes that the engine has yet to confirm, by study. */
const unwritten = new Map<string, Entries>();
let failing = false;

async function write(studyUid: string, changes: Entries): Promise<void> {
  const pending = Object.assign(unwritten.get(studyUid) ?? {}, changes);
  unwritten.set(studyUid, pending);
  const sent = Object.entries(pending);
  try {
    const values = JSON.parse(
      JSON.stringify(Object.fromEntries(sent.map(([id, entry]) => [DRAFT_PREFIX + id, entry]))),
    ) as Record<string, null>;
    await transport.request('drafts.put', { studyUid, values });
    for (const [id, entry] of sent) if (pending[id] === entry) delete pending[id];
    failing = false;
  } catch (error) {
    if (!failing)
      toast(
        `Your markup could not be kept, and would be lost on closing. Viewbox goes on trying. ${messageOf(error)}`,
        { tone: 'error' },
      );
    failing = true;
    setTimeout(() => Object.keys(pending).length > 0 && void write(studyUid, {}), RETRY_MS);
  }
}

/** Takes in what the engine has, such as the work of another window. */
function takeDrafts(studyUid: string, values: Record<string, unknown>): void {
  const pending = unwritten.get(studyUid) ?? {};
  const changes = Object.entries(values)
    .filter(([key]) => key.startsWith(DRAFT_PREFIX))
    .map(([key, value]) => [key.slice(DRAFT_PREFIX.length), Entry.safeParse(value).data ?? null] as const)
    .filter(([id]) => !Object.hasOwn(pending, id));
  if (changes.length > 0) show(studyUid, Object.fromEntries(changes));
}

const loads = new Map<string, Promise<void>>();

/** Resolves once `markupsOf` has the study's kept markups. */
export function markupsLoaded(studyUid: string): Promise<void> {
  if (!loads.has(studyUid)) {
    const load = transport.request('drafts.get', { studyUid }).then((values) => takeDrafts(studyUid, values));
    loads.set(studyUid, load);
    load.catch((error: unknown) => {
      loads.delete(studyUid);
      toast(`This study's markup could not be read. ${messageOf(error)}`, { tone: 'error' });
    });
  }
  return loads.get(studyUid)!;
}

transport.on('drafts.changed', ({ studyUid, values }) => loads.has(studyUid) && takeDrafts(studyUid, values));

export const markupsOf = (studyUid: string): Markup[] => studyOf(studyUid).markups;

export function useMarkups(studyUid: string): Markup[] {
  useEffect(() => void (studyUid && markupsLoaded(studyUid).catch(() => undefined)), [studyUid]);
  return useMarkupStore((state) => studyOf(studyUid, state).markups);
}

export const isSaved = (studyUid: string, id: string, state?: MarkupState): boolean =>
  studyOf(studyUid, state).entries.get(id)?.saved ?? false;

function apply(studyUid: string, changes: Entries): void {
  show(studyUid, changes);
  void write(studyUid, changes);
}

function commit(studyUid: string, after: Entries): void {
  const { entries } = studyOf(studyUid);
  const before = Object.fromEntries(Object.keys(after).map((id) => [id, entries.get(id) ?? null]));
  if (JSON.stringify(before) === JSON.stringify(after)) return;
  useMarkupStore.setState(({ done, undone }) => ({
    done: [...done, { studyUid, before, after }].slice(-MOST_UNDOS),
    undone: undone.filter((step) => step.studyUid !== studyUid),
  }));
  apply(studyUid, after);
}

/** Adds or changes a markup. It is kept at once. */
export function putMarkup(studyUid: string, markup: Markup): void {
  commit(studyUid, { [markup.id]: { markup: Markup.parse(markup), saved: false } });
}

export function removeMarkups(studyUid: string, ids: readonly string[]): void {
  commit(studyUid, Object.fromEntries(ids.map((id) => [id, null])));
}

/**
 * Puts a state's markups, as editable ones, in place of those of the state that is `leaving`. Unsaved work stays
 * as it is, and so does a calibration that any remaining markup is measured by.
 */
export async function loadMarkups(
  studyUid: string,
  markups: readonly Markup[],
  leaving: readonly Markup[],
): Promise<void> {
  await markupsLoaded(studyUid);
  const { entries } = studyOf(studyUid);
  const gone = new Set(leaving.map(({ id }) => id).filter((id) => entries.get(id)?.saved));
  const stillMarked = new Set(
    markupsOf(studyUid).flatMap(({ id, image }) => (gone.has(id) ? [] : image.uid)),
  );
  const changes: Entries = {};
  for (const { id, kind, image } of leaving)
    if (gone.has(id) && !(kind === 'calibration' && stillMarked.has(image.uid))) changes[id] = null;
  for (const markup of markups)
    if (entries.get(markup.id)?.saved !== false)
      changes[markup.id] = { markup: Markup.parse(markup), saved: true };
  commit(studyUid, changes);
}

export function markSaved(studyUid: string, ids: readonly string[]): void {
  const markups = markupsOf(studyUid).filter(({ id }) => ids.includes(id));
  apply(studyUid, Object.fromEntries(markups.map((markup) => [markup.id, { markup, saved: true }])));
}

export type Direction = 'undo' | 'redo';

/** The latest step among the given studies, so that undoing never reaches another patient. */
export function nextStep(
  direction: Direction,
  studyUids: readonly string[],
  state: MarkupState = useMarkupStore.getState(),
): Step | undefined {
  return state[direction === 'undo' ? 'done' : 'undone'].findLast(({ studyUid }) =>
    studyUids.includes(studyUid),
  );
}

/** Returns a markup that the step touched, so that it can be shown. */
export function travel(
  direction: Direction,
  studyUids: readonly string[],
): { studyUid: string; markup: Markup } | undefined {
  const step = nextStep(direction, studyUids);
  if (!step) return undefined;
  const without = (steps: Step[]): Step[] => steps.filter((other) => other !== step);
  useMarkupStore.setState(({ done, undone }) =>
    direction === 'undo'
      ? { done: without(done), undone: [...undone, step] }
      : { done: [...done, step], undone: without(undone) },
  );
  apply(step.studyUid, direction === 'undo' ? step.before : step.after);
  const touched = [...Object.values(step.after), ...Object.values(step.before)].find(Boolean)!;
  return { studyUid: step.studyUid, markup: touched.markup };
}

export function selectMarkup(selected: string | undefined): void {
  useMarkupStore.setState({ selected });
}
