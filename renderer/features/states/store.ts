import type { Frame } from '#app/imaging/frame';
import { appliesTo } from '#app/objects/presentation/appearance';
import { isShowableState, readState } from '#app/objects/presentation/read-state';
import { groupStates } from '#app/objects/presentation/sets';
import type { PresentationState } from '#app/objects/presentation/state';
import { studyObjects, type Loaded } from '../../ui/study-objects';

export const states = studyObjects(isShowableState, readState);

/** What the user picks. `uids` name its states in their source. */
export interface StateSet {
  uids: string[];
  members: PresentationState[];
}

const setsByList = new WeakMap<Loaded<PresentationState>[], StateSet[]>();

export function setsOf(loaded: Loaded<PresentationState>[] | undefined): StateSet[] {
  if (loaded && !setsByList.has(loaded)) {
    const sets = groupStates(loaded.filter((one) => one.value !== undefined));
    setsByList.set(
      loaded,
      sets.map((set) => ({ uids: set.map(({ uid }) => uid), members: set.map(({ value }) => value) })),
    );
  }
  return loaded ? setsByList.get(loaded)! : [];
}

export const setWith = (
  loaded: Loaded<PresentationState>[] | undefined,
  uid: string | undefined,
): StateSet | undefined =>
  uid === undefined ? undefined : setsOf(loaded).find(({ uids }) => uids.includes(uid));

export const stateFor = (
  set: StateSet | undefined,
  frame: Pick<Frame, 'sopInstanceUid' | 'frameNumber'>,
): PresentationState | undefined => set?.members.find((state) => appliesTo(state, frame));

/** Among opened files, an instance whose UID clashes with another's is listed with a `#n` suffix. */
export const sopUidOf = (key: string): string => key.replace(/#\d+$/, '');
