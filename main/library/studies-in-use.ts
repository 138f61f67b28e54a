import type { LibraryContext } from './context';

/** Which studies are open in a window or being served. */
export class StudiesInUse {
  private readonly holds = new Set<{ uids: ReadonlySet<string> }>();

  constructor(private readonly context: Pick<LibraryContext, 'state'>) {}

  has(studyUid: string): boolean {
    return [...this.holds].some(({ uids }) => uids.has(studyUid));
  }

  /** The studies count as used at both ends of the hold. */
  hold(studyUids: readonly string[]): Disposable {
    const hold = { uids: new Set(studyUids) };
    this.holds.add(hold);
    this.touch(hold.uids);
    return { [Symbol.dispose]: () => void (this.holds.delete(hold) && this.touch(hold.uids)) };
  }

  touch(studyUids: Iterable<string>): void {
    try {
      for (const uid of studyUids) this.context.state.rules.used(uid);
    } catch {
      // A full disk must not keep a study from being read.
    }
  }
}
