import { findGaps, type Gap } from './gaps';
import { dot, nearestPlane, normalOf, type Orientation } from './geometry';
import {
  byNumber,
  byTime,
  splitSlices,
  type Axis,
  type Member,
  type Part,
  type PlacedMember,
} from './phases';
import type { InstanceRow } from './references';

export type { Gap } from './gaps';

export interface StackImage {
  uid: string;
  revision: string;
  /** The stored frame number, from 1. */
  frame: number;
}

/** Stacks with one `key` are the phases, echoes or b-values of one acquisition, in the order of the list. */
export interface SecondAxis {
  key: string;
  name: Axis | 'volumes';
}

export interface Stack {
  /** Unique within the series, and the same as more instances arrive. */
  key: string;
  /** What sets it apart, such as `Echo 2`. Empty when it is the series' only stack. */
  label: string;
  images: StackImage[];
  gaps: Gap[];
  axis?: SecondAxis | undefined;
}

interface Draft {
  key: string;
  labels: string[];
  members: Member[];
  gaps: Gap[];
  axis?: SecondAxis | undefined;
}

/** In direction cosines: about half a degree. */
const PARALLEL = 0.01;
/** Positions closer than this, in millimetres, are the same. */
const SAME_POSITION = 0.02;

const isPlaced = ({ placement }: Member): boolean => Boolean(placement.position && placement.orientation);
const orientationOf = (members: readonly Member[]): Orientation => members[0]!.placement.orientation!;

function parallelBlocks(members: readonly Member[]): Member[][] {
  const blocks: Member[][] = [];
  for (const member of members) {
    const own = member.placement.orientation!;
    const block = blocks.findLast((one) =>
      orientationOf(one).every((value, i) => Math.abs(value - own[i]!) < PARALLEL),
    );
    if (block) block.push(member);
    else blocks.push([member]);
  }
  return blocks;
}

function placeAlongNormal(block: readonly Member[]): PlacedMember[] {
  const normal = normalOf(orientationOf(block));
  // Spelt out, since spreading thousands of objects would delay the first image.
  const placed = block.map(({ uid, revision, instanceNumber, frame, multiFrame, placement }) => ({
    uid,
    revision,
    instanceNumber,
    frame,
    multiFrame,
    placement,
    distance: dot(placement.position!, normal),
    thickness: placement.thickness,
    level: 0,
  }));
  let [level, start] = [0, -Infinity];
  for (const member of placed.toSorted((a, b) => a.distance - b.distance)) {
    if (member.distance - start > SAME_POSITION) [level, start] = [level + 1, member.distance];
    member.level = level;
  }
  return placed;
}

/** Positive where the numbers of instances, or else of one object's frames, rise along the normal. */
function trend({ members }: Part): number {
  const oneObject = members.every(({ uid }) => uid === members[0]!.uid);
  const points = members.flatMap(({ level, frame, instanceNumber }): [number, number][] => {
    const number = oneObject ? frame : instanceNumber;
    return number === null ? [] : [[level, number]];
  });
  const meanLevel = points.reduce((sum, [level]) => sum + level, 0) / points.length;
  return Math.sign(
    points.reduce((sum, [level, number]) => sum + (level - meanLevel) * (number - points[0]![1]), 0),
  );
}

function orderBlock(block: readonly Member[]): Part[] {
  const parts = splitSlices(placeAlongNormal(block));
  // All phases run the same way, so that they can be compared.
  const direction = parts.reduce((sum, part) => sum + trend(part) * part.members.length, 0) < 0 ? -1 : 1;
  for (const { members } of parts) members.sort((a, b) => (a.level - b.level) * direction || byTime(a, b));
  return parts;
}

function axisOf(key: string, parts: readonly Part[]): SecondAxis | undefined {
  if (parts.every(({ suffix }) => suffix === parts[0]!.suffix)) return undefined;
  const [name, ...more] = new Set(parts.flatMap(({ axes }) => axes));
  return { key, name: more.length > 0 ? 'volumes' : name! };
}

/** Blocks near one plane, such as those angled to each disc of a spine, follow one another in one stack. */
function sliceStacks(key: string, blocks: readonly Member[][]): Draft[] {
  const plane = nearestPlane(orientationOf(blocks[0]!));
  const all = blocks.flatMap(orderBlock);
  const axes = new Map(
    [...Map.groupBy(all, ({ group }) => group)].map(([group, parts]) => [group, axisOf(key + group, parts)]),
  );
  return [...Map.groupBy(all, ({ suffix }) => suffix)].map(([suffix, parts]) => {
    let offset = 0;
    const gaps = parts.flatMap(({ members }) => {
      const start = offset;
      offset += members.length;
      return findGaps(members, SAME_POSITION).map((gap) => ({ ...gap, after: gap.after + start }));
    });
    return {
      key: key + suffix,
      labels: [plane, ...parts[0]!.labels],
      members: parts.flatMap(({ members }) => members),
      gaps,
      axis: axes.get(parts[0]!.group),
    };
  });
}

/** Views that each have their own direction, such as the steps of a rotating projection. */
function areViews(blocks: readonly Member[][]): boolean {
  if (blocks.length === 1) return blocks[0]!.length === 1;
  return blocks.every(
    (block) => block.length <= 2 && placeAlongNormal(block).every(({ level }) => level === 1),
  );
}

function placedStacks(members: readonly Member[]): Draft[] {
  const blocks = [...Map.groupBy(members, ({ placement }) => placement.frameOfReference).values()].flatMap(
    parallelBlocks,
  );
  const families = [
    ...Map.groupBy(
      blocks,
      (block) => `${nearestPlane(orientationOf(block))}:${block[0]!.placement.frameOfReference ?? ''}`,
    ),
  ];
  const views = families.filter(([, family]) => areViews(family));
  const drafts = families
    .filter((family) => !views.includes(family))
    .flatMap(([key, family]) => sliceStacks(key, family));
  // The first slice to arrive is such a view, so the key is the one that its stack will have.
  if (views[0])
    drafts.push(
      inNumberOrder(
        views[0][0],
        'Views',
        views.flatMap(([, family]) => family.flat()),
      ),
    );
  return drafts;
}

function inNumberOrder(key: string, label: string, members: readonly Member[]): Draft {
  return { key, labels: [label], members: members.toSorted(byNumber), gaps: [] };
}

/** Each view of a breast hangs in its own way, so it is a stack of its own. */
const breastView = ({ placement: { projection } }: Member): string =>
  projection?.breast ? `${projection.laterality} ${projection.view}`.trim() : '';

/** The stacks of an object whose frames have no positions. */
function loopStacks(frames: readonly Member[], number: number): Draft[] {
  return [...Map.groupBy(frames, ({ placement }) => placement.run)].map(([run, members], i) => {
    const { uid, placement } = members[0]!;
    const name = run ?? (placement.biplane && `Plane ${placement.biplane.plane}`);
    const key = `loop:${uid}${i > 0 ? `/${run}` : ''}`;
    return { key, labels: [`Loop ${number}`, ...(name ? [name] : [])], members, gaps: [] };
  });
}

const isLoop = (frames: readonly Member[]): boolean => {
  const { biplane, mosaic } = frames[0]!.placement;
  return biplane !== undefined || (frames.length > 1 && !mosaic && !frames.every(isPlaced));
};

/** Loops, and the runs of still images between them, in the order in which they were taken. */
function unplacedStacks(objects: readonly Member[][]): Draft[] {
  const drafts: Draft[] = [];
  let [stills, after, loops]: [Member[], string, number] = [[], '', 0];
  const endRun = (): void => {
    for (const [view, members] of Map.groupBy(stills, breastView))
      drafts.push(inNumberOrder(`images${view}${after}`, view || 'Images', members));
  };
  const inTurn = objects.toSorted(([a], [b]) =>
    byNumber({ ...a!, multiFrame: false }, { ...b!, multiFrame: false }),
  );
  for (const frames of inTurn) {
    if (!isLoop(frames)) {
      stills.push(frames[0]!);
      continue;
    }
    endRun();
    drafts.push(...loopStacks(frames, ++loops));
    [stills, after] = [[], ` after ${frames[0]!.uid}`];
  }
  endRun();
  return drafts;
}

function sortOf(member: Member): string {
  const { localizer, mosaic } = member.placement;
  return localizer ? 'localizers' : mosaic ? 'mosaics' : isPlaced(member) ? 'slices' : 'images';
}

/** The scrollable stacks of one series. Every frame is in exactly one, whatever the order of `instances`. */
export function buildStacks(instances: readonly InstanceRow[]): Stack[] {
  const objects = instances
    .filter(({ frames }) => frames.length > 0)
    .map(({ uid, revision, instanceNumber, frames }) =>
      frames.map((placement, i): Member => ({
        uid,
        revision,
        instanceNumber,
        frame: i + 1,
        multiFrame: frames.length > 1,
        placement,
      })),
    )
    .sort((a, b) => byNumber(a[0]!, b[0]!));
  const sorts = Map.groupBy(objects.filter((frames) => !isLoop(frames)).flat(), sortOf);

  const drafts = [
    ...placedStacks(sorts.get('slices') ?? []),
    ...unplacedStacks([...objects.filter(isLoop), ...(sorts.get('images') ?? []).map((still) => [still])]),
    inNumberOrder('mosaics', 'Mosaic', sorts.get('mosaics') ?? []),
    inNumberOrder('localizers', 'Localizer', sorts.get('localizers') ?? []),
  ].filter(({ members }) => members.length > 0);

  const onePlane = drafts.every(({ labels }) => labels[0] === drafts[0]!.labels[0]);
  return drafts.map(({ key, labels, members, gaps, axis }) => ({
    key,
    label: labels.slice(onePlane && (labels.length > 1 || drafts.length === 1) ? 1 : 0).join(', '),
    images: members.map(({ uid, revision, frame }) => ({ uid, revision, frame })),
    gaps,
    ...(axis && { axis }),
  }));
}
