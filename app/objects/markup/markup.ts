import { z } from 'zod';
import { VolumeName } from '../../volume/derivation';
import { ImageName } from '../../volume/image-name';
import { KeptWindow } from '../kept-window';
import type { KindDefinition } from './kind';
import * as definitions from './kinds';

export const MAX_MARKUP_POINTS = 10_000;

const Coordinate = z.number().min(-1e6).max(1e6);
const Point = z.tuple([Coordinate, Coordinate]).readonly();

/** Every kind's definition, in the order of the tools. */
export const allKinds = Object.values(definitions).sort((a, b) => a.tool.order - b.tool.order);

export type MarkupKind = (typeof allKinds)[number]['name'];

export const kinds = Object.fromEntries(
  allKinds.map((kind): [MarkupKind, KindDefinition] => [kind.name, kind]),
) as Record<MarkupKind, KindDefinition>;

/** A markup's editable definition, as drafts and presentation states keep it. Values are never kept: they are measured. */
export const Markup = z
  .object({
    id: z.string().min(1).max(64),
    kind: z.enum(Object.keys(kinds) as [MarkupKind, ...MarkupKind[]]),
    image: ImageName,
    /** In the image's pixels, with 0,0 at the outer corner of the first. */
    points: z.array(Point).max(MAX_MARKUP_POINTS),
    /** Of a freeform. */
    closed: z.boolean().optional(),
    /** The user's own words, or a spine label's level. */
    text: z.string().max(512).optional(),
    /** Where the user dragged the label. */
    label: Point.optional(),
    /** Of a calibration. */
    millimetres: z.number().positive().max(1e5).optional(),
    /** Of a sphere or probe that was drawn on a fused image: the PET that it reads. */
    pet: VolumeName.optional(),
    window: KeptWindow.optional().catch(undefined),
    createdAt: z.number(),
  })
  .refine(({ kind, points }) =>
    kinds[kind].form === 'outline'
      ? points.length >= kinds[kind].pointCount
      : points.length === kinds[kind].pointCount,
  );
export type Markup = z.infer<typeof Markup>;
