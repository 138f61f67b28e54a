import type { Slice } from './gaps';
import { columnDirection, dot, rowDirection } from './geometry';
import type { FramePlacement } from './placement';

export interface Member {
  uid: string;
  revision: string;
  frame: number;
  instanceNumber: number | null;
  multiFrame: boolean;
  placement: FramePlacement;
}

/** A member among parallel slices. `level` numbers the distinct positions along the normal. */
export interface PlacedMember extends Member, Slice {
  level: number;
}

/** Ways in which the same anatomy is taken again, so that the reader steps through them in one viewport. */
export type Axis = 'phases' | 'echoes' | 'b-values';

export interface Part {
  /** Empty for the first part, so that its key stays the same when others arrive. */
  suffix: string;
  /** The same for parts that differ only along the second axis. */
  group: string;
  /** What it has been divided by along that axis. */
  axes: Axis[];
  labels: string[];
  /** Which of the labels is its phase. */
  phaseAt?: number | undefined;
  members: PlacedMember[];
}

type Value = number | string | null | undefined;

/** What is absent comes last. */
function compareValues(a: Value, b: Value): number {
  const [x, y] = [a ?? undefined, b ?? undefined];
  if (x === y) return 0;
  if (x === undefined || y === undefined) return x === undefined ? 1 : -1;
  return x < y ? -1 : 1;
}

export const byNumber = (a: Member, b: Member): number =>
  compareValues(a.instanceNumber, b.instanceNumber) ||
  (a.multiFrame || b.multiFrame
    ? Number(a.multiFrame) - Number(b.multiFrame)
    : compareValues(a.placement.time, b.placement.time)) ||
  compareValues(a.uid, b.uid) ||
  a.frame - b.frame;

export const byTime = (a: Member, b: Member): number =>
  compareValues(a.placement.temporal, b.placement.temporal) ||
  compareValues(a.placement.acquisition, b.placement.acquisition) ||
  compareValues(a.placement.trigger, b.placement.trigger) ||
  compareValues(a.placement.time, b.placement.time) ||
  byNumber(a, b);

interface Dimension {
  name: string;
  value: (member: Member) => Value;
  label: (value: Value, ordinal: number) => string;
  axis?: Axis;
  /** One slice through time stays one stack. */
  temporal?: true;
  /** Its values are names, so the parts keep the order of their instance numbers. */
  unordered?: true;
}

/** Several dimensions may divide time, so phases get their numbers at the end. */
const phase = (): string => 'Phase';

const rounded = (value: Value, digits: number): string | number =>
  typeof value === 'number' ? Number(value.toFixed(digits)) : '?';

/** The stations of a whole-body scan share their planes, and lie apart within them. */
function stationOf({ placement: { position, orientation } }: Member): string {
  const axes = [rowDirection(orientation!), columnDirection(orientation!)];
  return axes.map((axis) => Math.round(dot(position!, axis) / 50) + 0).join();
}

/** What may tell apart the images at one position, in the order in which it is tried. */
const dimensions: readonly Dimension[] = [
  {
    name: 'size',
    value: ({ placement }) => `${placement.columns} × ${placement.rows}`,
    label: String,
    unordered: true,
  },
  {
    name: 'run',
    value: (m) => m.placement.run,
    label: (value, n) => String(value ?? `Set ${n}`),
    unordered: true,
  },
  { name: 'stack', value: (m) => m.placement.stack, label: (_, n) => `Stack ${n}`, unordered: true },
  {
    name: 'component',
    value: (m) => m.placement.component ?? '',
    label: (value) => String(value || 'Magnitude'),
  },
  { name: 'echo', value: (m) => m.placement.echo, label: (value, n) => `Echo ${value ?? n}`, axis: 'echoes' },
  {
    name: 'te',
    value: (m) => m.placement.echoTime,
    label: (value) => `TE ${rounded(value, 2)} ms`,
    axis: 'echoes',
  },
  {
    name: 'b',
    value: (m) => m.placement.bValue,
    label: (value) => `b ${rounded(value, 1)}`,
    axis: 'b-values',
  },
  { name: 'temporal', value: (m) => m.placement.temporal, label: phase, axis: 'phases', temporal: true },
  {
    name: 'acquisition',
    value: (m) => m.placement.acquisition,
    label: phase,
    axis: 'phases',
    temporal: true,
  },
  { name: 'trigger', value: (m) => m.placement.trigger, label: phase, axis: 'phases', temporal: true },
  { name: 'time', value: (m) => m.placement.time, label: phase, axis: 'phases', temporal: true },
  {
    name: 'object',
    value: (m) => (m.multiFrame ? m.uid : undefined),
    label: (_, n) => `Set ${n}`,
    unordered: true,
  },
];

const station: Dimension = {
  name: 'station',
  value: stationOf,
  label: (_, n) => `Station ${n}`,
  unordered: true,
  temporal: true,
};

const countLevels = (members: readonly PlacedMember[]): number =>
  new Set(members.map(({ level }) => level)).size;

function divide(
  part: Part,
  dimension: Pick<Dimension, 'name' | 'label' | 'axis'>,
  groups: [Value, PlacedMember[]][],
): Part[] {
  const isPhase = dimension.label === phase;
  return groups.map(([value, members], i) => ({
    suffix: i === 0 ? part.suffix : `${part.suffix}/${dimension.name}=${value}`,
    group: i === 0 || dimension.axis ? part.group : `${part.group}/${dimension.name}=${value}`,
    axes: dimension.axis ? [...part.axes, dimension.axis] : part.axes,
    labels:
      isPhase && part.phaseAt !== undefined ? part.labels : [...part.labels, dimension.label(value, i + 1)],
    phaseAt: part.phaseAt ?? (isPhase ? part.labels.length : undefined),
    members,
  }));
}

/** Whether the slices leave no room between them for others, as those of an interleaved acquisition do. */
function fillsItsRange(members: readonly PlacedMember[], extent: number): boolean {
  return members.length > 2 && extent / (members.length - 1) < 1.5 * (members[0]!.thickness ?? 0);
}

/** Passes over the same anatomy need not repeat a position: the slices of one may fall between the other's. */
function splitPasses(part: Part): Part[] {
  for (const dimension of dimensions) {
    const groups = [...Map.groupBy(part.members, dimension.value)];
    if (groups.length < 2) continue;
    const ranges = groups.map(([, members]) => {
      const distances = members.map(({ distance }) => distance).sort((a, b) => a - b);
      return { members, from: distances[0]!, to: distances.at(-1)! };
    });
    if (!ranges.every(({ members, from, to }) => fillsItsRange(members, to - from))) continue;
    const shared = Math.min(...ranges.map(({ to }) => to)) - Math.max(...ranges.map(({ from }) => from));
    if (shared * 2 <= Math.min(...ranges.map(({ from, to }) => to - from))) continue;
    if (!dimension.unordered) groups.sort(([a], [b]) => compareValues(a, b));
    return divide(part, dimension, groups).flatMap(splitPasses);
  }
  return [part];
}

function splitRepeats(part: Part): Part[] {
  const { members } = part;
  const levels = [...Map.groupBy(members, ({ level }) => level).values()];
  if (levels.length === members.length) return splitPasses(part);
  const deepest = levels.reduce((most, { length }) => Math.max(most, length), 0);

  for (const dimension of [...dimensions, station]) {
    if (dimension.temporal && levels.length === 1) continue;
    const groups = [...Map.groupBy(members, dimension.value)];
    // A value that changes from slice to slice, as acquisition numbers may, would split the stack into single images.
    if (groups.length < 2 || groups.length > deepest) continue;
    if (groups.reduce((sum, [, group]) => sum + countLevels(group), 0) === levels.length) continue;
    if (!dimension.unordered) groups.sort(([a], [b]) => compareValues(a, b));
    return divide(part, dimension, groups).flatMap(splitRepeats);
  }

  // A few slices taken twice are no second phase.
  const repeated = levels.filter(({ length }) => length > 1).length;
  if (levels.length === 1 || repeated * 2 <= levels.length) return [part];
  const turns = new Map(levels.flatMap((level) => level.sort(byTime).map((member, turn) => [member, turn])));
  const groups = [...Map.groupBy(members, (member) => turns.get(member)!)].sort(([a], [b]) => a - b);
  return divide(part, { name: 'turn', label: phase, axis: 'phases' }, groups);
}

/** Splits parallel slices, given in the order of their numbers, until no position repeats. */
export function splitSlices(members: PlacedMember[]): Part[] {
  const counts = new Map<string, number>();
  return splitRepeats({ suffix: '', group: '', axes: [], labels: [], members }).map((part) => {
    const { labels, phaseAt } = part;
    if (phaseAt === undefined) return part;
    const number = (counts.get(labels.join()) ?? 0) + 1;
    counts.set(labels.join(), number);
    return { ...part, labels: labels.with(phaseAt, `${phase()} ${number}`) };
  });
}
