import { z } from 'zod';
import { create } from 'zustand';
import type { ViewerStudy } from '#app/view/study';
import { Curved } from '#app/volume/curved';
import { Millimetres, PointInPatient, VolumeName } from '#app/volume/derivation';
import { draftKeyOf } from '../../../platform/draft-key';
import { createDrafts } from '../../../ui/drafts';

/** A stored format. */
const Path = z.object({
  id: z.string(),
  name: z.string(),
  volume: VolumeName,
  /** As `asLaidOut` gives them, so that its views are known by their recipes. */
  points: Curved.shape.path,
  /** The way across the curved view, at its start. */
  across: PointInPatient,
  /** Of the curved view and of the cross-sections. */
  widths: z.tuple([Millimetres, Millimetres]),
  /** The window that its views open in. */
  window: z.object({ center: z.number(), width: z.number().positive() }).optional(),
  origin: z.enum(['drawn', 'traced', 'corrected']),
  /** Present if its lumen is measured, with the places that the reader chose. */
  vessel: z.object({ narrowest: PointInPatient.optional(), reference: PointInPatient.optional() }).optional(),
});
export type Path = z.infer<typeof Path>;

/** Each study's paths, kept at every change. */
export const pathDrafts = createDrafts('paths', z.array(Path), 'path');

export const pathsOf = (study: ViewerStudy): Path[] => pathDrafts.peek(draftKeyOf(study.row)) ?? [];

export const changePaths = (study: ViewerStudy, next: (paths: Path[]) => Path[]): Promise<void> =>
  pathDrafts.change(draftKeyOf(study.row), (paths) => {
    const changed = next(paths ?? []);
    // An empty list would still count as unsaved work.
    return changed.length > 0 ? changed : null;
  });

export const changePath = (study: ViewerStudy, id: string, change: Partial<Path>): Promise<void> =>
  changePaths(study, (paths) => paths.map((path) => (path.id === id ? { ...path, ...change } : path)));

/** Names it as the next of its kind. */
export const addPath = (study: ViewerStudy, path: Omit<Path, 'id' | 'name'>): Promise<void> =>
  changePaths(study, (paths) => {
    const nameOf = (number: number): string => `${path.vessel ? 'Vessel' : 'Path'} ${number}`;
    let number = 1;
    while (paths.some(({ name }) => name === nameOf(number))) number++;
    return [...paths, { ...path, id: crypto.randomUUID(), name: nameOf(number) }];
  });

/** By a path's ID, the shapes that it had, the latest last. */
export const useEarlierShapes = create<Record<string, Pick<Path, 'points' | 'origin'>[]>>(() => ({}));
