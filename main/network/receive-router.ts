import { nodesTitled } from '#app/contract/find-node';
import type { Library } from '../library/library';
import type { Outcome, Receiver } from '../library/outcome';
import { inspecting, type Inspector } from './inspection';
import type { ReceivedObject } from './storage/provider';

type Watcher = (object: ReceivedObject, outcome: Outcome) => void;
type Taker = (data: AsyncIterable<Uint8Array>) => Promise<Outcome>;

/** Stands between the listeners and the library, so that a retrieval or a test can see what comes. */
export class ReceiveRouter {
  /** For the listeners. */
  readonly receiver: Receiver = {
    receive: (announcement, data) =>
      this.diverted.get(announcement.sopInstanceUid)?.(data) ??
      [...this.inspectors]
        .reduce<Receiver>(
          (next, inspector) => inspecting(this.library, inspector, next),
          this.library.receiver,
        )
        .receive(announcement, data),
  };
  private readonly watchers = new Set<Watcher>();
  private readonly inspectors = new Set<Inspector>();
  private readonly diverted = new Map<string, Taker>();

  constructor(private readonly library: Library) {}

  watchArrivals(watcher: Watcher): Disposable {
    this.watchers.add(watcher);
    return { [Symbol.dispose]: () => this.watchers.delete(watcher) };
  }

  inspectArrivals(inspector: Inspector): Disposable {
    this.inspectors.add(inspector);
    return { [Symbol.dispose]: () => this.inspectors.delete(inspector) };
  }

  divert(sopInstanceUid: string, take: Taker): Disposable {
    this.diverted.set(sopInstanceUid, take);
    return { [Symbol.dispose]: () => this.diverted.delete(sopInstanceUid) };
  }

  /** A study that a known node pushes has that node as its origin, unless it already has one. */
  objectReceived(object: ReceivedObject, outcome: Outcome): void {
    try {
      for (const watcher of this.watchers) watcher(object, outcome);
      if (outcome.kind !== 'stored') return;
      const titled = nodesTitled(this.library.settings(), object.callingAeTitle);
      const node = titled.length === 1 ? titled[0] : titled.find(({ host }) => host === object.host);
      const { origins } = this.library.state;
      if (node && !origins.of(outcome.studyUid)) origins.set(outcome.studyUid, node.id);
    } catch {
      // On a full disk these records cannot be written, but the object is safe and its sender must hear so.
    }
  }
}
