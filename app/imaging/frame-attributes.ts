import type { DataSet } from '../dicom/data-set';
import type { Keyword } from '../dicom/dictionary';

/** Finds the attributes of one frame, whether they are in functional groups or at the top level. */
export class FrameAttributes {
  private readonly own: DataSet | undefined;
  private readonly shared: DataSet | undefined;

  /** `index` counts from 0. */
  constructor(
    readonly dataSet: DataSet,
    readonly index: number,
  ) {
    this.own = dataSet.items('PerFrameFunctionalGroupsSequence')[index];
    this.shared = dataSet.item('SharedFunctionalGroupsSequence');
  }

  group(macro: Keyword): DataSet | undefined {
    return this.own?.item(macro) ?? this.shared?.item(macro);
  }

  /** All the items of a macro that may also stand at the top level. */
  items(macro: Keyword): readonly DataSet[] {
    return ([this.own, this.shared].find((groups) => groups?.has(macro)) ?? this.dataSet).items(macro);
  }

  /** The nearest data set that has one of `keys`: the frame's own group, the shared one, or the top level. */
  holder(macro: Keyword, ...keys: Keyword[]): DataSet {
    const groups = [this.own?.item(macro), this.shared?.item(macro)];
    return groups.find((group) => group && keys.some((key) => group.has(key))) ?? this.dataSet;
  }

  numbers(macro: Keyword, key: Keyword): number[] {
    return this.holder(macro, key).numbers(key);
  }

  number(macro: Keyword, key: Keyword): number | undefined {
    return this.holder(macro, key).number(key);
  }

  string(macro: Keyword, key: Keyword): string {
    return this.holder(macro, key).string(key);
  }
}

const vectors = new WeakMap<DataSet, Map<Keyword, number[]>>();

/** One value of an attribute that has one for each frame. It is parsed once, not once a frame. */
export function perFrameValue(dataSet: DataSet, key: Keyword, index: number): number | undefined {
  if (!dataSet.has(key)) return undefined;
  const known = vectors.get(dataSet) ?? new Map<Keyword, number[]>();
  vectors.set(dataSet, known);
  if (!known.has(key)) known.set(key, dataSet.numbers(key));
  const value = known.get(key)![index];
  return Number.isFinite(value) ? value : undefined;
}

/** Drops the properties that are undefined, which would otherwise be cloned and stored. */
export function compact<T extends object>(object: T): T {
  const kept: Partial<T> = {};
  for (const key in object) if (object[key] !== undefined) kept[key] = object[key];
  return kept as T;
}
