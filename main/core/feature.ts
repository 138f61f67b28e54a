import type { Changes } from '#app/contract/corrections/changes';
import type { JobKind } from '#app/contract/jobs';
import type { ServiceName, Settings } from '#app/contract/settings';
import type { StationStatus } from '#app/contract/station';
import type { Match } from '#app/dicom/match';
import type { Session } from '../base/session';
import type { Service } from '../dimse/acceptor';
import type { Ending } from '../dimse/ending';
import type { Runner } from '../jobs/work';
import type { LibraryObserver } from '../library/context';
import type { Call } from '../network/listener';
import type { ServiceContext } from '../network/service-context';
import type { Handlers } from './handlers';
import type { OrderBook } from './order-book';

/** What a feature may hear of. Every feature that has the method is called, in the order of the list. */
export interface Hooks {
  start(): void;
  /** A session has begun to listen, and does until the signal. */
  listening(until: AbortSignal): void;
  /** Opens and shuts its ports. The settings, the listeners or the accounts may have changed. */
  reconcile(): Promise<void>;
  settingsChanged(): void;
  /** Throws to refuse them. `given` has the values that are being set, by key. */
  checkSettings(next: Settings, given: Record<string, unknown>): Promise<void> | void;
  /** Throws to refuse a request that its access rule allows. */
  checkRequest(input: unknown, session: Session): Promise<void> | void;
  status(): Partial<StationStatus>;
  /** What one association is offered. `served` are the listener's; `barred` is why the caller may not query. */
  services(serving: ServiceContext, served: readonly ServiceName[], barred: string): Service[];
  associationOpened(call: Call): void;
  associationClosed(call: Call, summary: { ending: Ending['kind']; studyUids: string[] }): void;
  /** With no UID, any study may have changed. */
  studyChanged(uid: string | undefined): void;
  /** Called before the mark is stored. */
  markingRead(studyUids: readonly string[]): void;
  corrected(studyUids: string[], changes: Changes): void;
  correctionsDue(): void;
  /** Objects that a person made have been stored. */
  objectsMade(uids: readonly string[], session: Session): Promise<void>;
  /** An object's record for the rules could not be written. */
  arrivalUnnoted(): void;
  /** Resolves once the purged objects of these studies are back. */
  recall(uids: readonly string[], signal: AbortSignal): Promise<void>;
  /** The studies that must not be purged, each with the reason. */
  studiesInUse(): [uid: string, reason: string][];
  /** A named job has left the list, and no other of that name is owed. */
  jobRemoved(name: string): void;
  orderAdded(order: Match): void;
  stepPerformed(order: Match): void;
}

/** All that the core knows of a feature. */
export interface Feature extends Partial<Hooks> {
  handlers?: Partial<Handlers>;
  runners?: Record<JobKind, Runner>;
  orderBook?: OrderBook;
  deidentification?: {
    onReceipt: NonNullable<LibraryObserver['deidentifierOnReceipt']>;
    transferTo: ServiceContext['deidentifying'];
  };
  /** Ends what brings new work. Features stop, and later close, in the reverse of their order. */
  stop?(): Promise<void>;
  close?(): Promise<void> | void;
}

type Hook<Name extends keyof Hooks> = (...args: Parameters<Hooks[Name]>) => ReturnType<Hooks[Name]>;

export class Features {
  readonly all: Feature[] = [];

  private hooks<Name extends keyof Hooks>(name: Name): Hook<Name>[] {
    return this.all.flatMap((feature) => (feature[name] as Hook<Name> | undefined)?.bind(feature) ?? []);
  }

  /** Calls a hook of each feature, and returns what they do. */
  call<Name extends keyof Hooks>(name: Name, ...args: Parameters<Hooks[Name]>): ReturnType<Hooks[Name]>[] {
    return this.hooks(name).map((hook) => hook(...args));
  }

  /** As `call`, but one that throws does not keep the rest from being called. */
  callGuarded<Name extends keyof Hooks>(
    name: Name,
    failed: (error: unknown) => void,
    ...args: Parameters<Hooks[Name]>
  ): void {
    for (const hook of this.hooks(name)) {
      try {
        void hook(...args);
      } catch (error) {
        failed(error);
      }
    }
  }

  /** As `call`, waiting for each before the next. */
  async inTurn<Name extends keyof Hooks>(name: Name, ...args: Parameters<Hooks[Name]>): Promise<void> {
    for (const hook of this.hooks(name)) await hook(...args);
  }

  async end(step: 'stop' | 'close'): Promise<void> {
    for (const feature of this.all.toReversed()) await feature[step]?.();
  }

  handlerOf<Name extends keyof Handlers>(name: Name): Handlers[Name] | undefined {
    return this.all.find(({ handlers }) => handlers?.[name])?.handlers?.[name] as Handlers[Name] | undefined;
  }

  provider<Name extends 'orderBook' | 'deidentification'>(name: Name): Feature[Name] {
    return this.all.find((feature) => feature[name])?.[name];
  }
}
