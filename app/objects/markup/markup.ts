import { z } from 'zod';
import { MAX_IMAGE_NAME } from '../../imaging/references';
import { VolumeName } from '../../volume/derivation';

export const MAX_MARKUP_POINTS = 10_000;

const Coordinate = z.number().min(-1e6).max(1e6);
const Point = z.tuple([Coordinate, Coordinate]).readonly();

/** How many points define each kind. A freeform has at least that many. */
export const pointCounts = {
  text: 1,
  /** Head, then tail. */
  arrow: 2,
  length: 2,
  /** Two lines. */
  ratio: 4,
  /** The vertex is in the middle. */
  angle: 3,
  /** Two lines. */
  cobb: 4,
  /** These two are given by opposite corners. */
  rectangle: 2,
  ellipse: 2,
  freeform: 2,
  profile: 2,
  probe: 1,
  /** The centre, then a point on its surface. It is measured in three dimensions, on a PET. */
  sphere: 2,
  /** A line of known length, which sets the scale of its image. */
  calibration: 2,
  'shutter-rectangle': 2,
  /** The centre, then a point on the edge. */
  'shutter-circle': 2,
  'shutter-polygon': 3,
} as const;

export type MarkupKind = keyof typeof pointCounts;

/** A markup's editable definition, as drafts and presentation states keep it. Values are never kept: they are measured. */
export const Markup = z
  .object({
    id: z.string().min(1).max(64),
    kind: z.enum(Object.keys(pointCounts) as [MarkupKind, ...MarkupKind[]]),
    /** Frames count from 1. */
    image: z.object({ uid: z.string().max(MAX_IMAGE_NAME), frame: z.int().min(1) }),
    /** In the image's pixels, with 0,0 at the outer corner of the first. */
    points: z.array(Point).max(MAX_MARKUP_POINTS),
    /** Of a freeform. */
    closed: z.boolean().optional(),
    /** The user's own words. */
    text: z.string().max(512).optional(),
    /** Where the user dragged the label. */
    label: Point.optional(),
    /** Of a calibration. */
    millimetres: z.number().positive().max(1e5).optional(),
    /** Of a sphere or probe that was drawn on a fused image: the PET that it reads. */
    pet: VolumeName.optional(),
    createdAt: z.number(),
  })
  .refine(({ kind, points }) =>
    kind === 'freeform' || kind === 'shutter-polygon'
      ? points.length >= pointCounts[kind]
      : points.length === pointCounts[kind],
  );
export type Markup = z.infer<typeof Markup>;
