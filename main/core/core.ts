import type { EventMessage } from '#app/contract/events';
import type { StationStatus } from '#app/contract/station';
import type { Log } from '../base/log';
import type { PictureThread } from '../codecs/pictures/picture-thread';
import type { JobQueue } from '../jobs/job-queue';
import type { Library } from '../library/library';
import type { Sources } from '../library/sources';
import type { Reports } from '../network/commitment/reports';
import type { NodeStore } from '../network/nodes/node-store';
import type { ReceiveRouter } from '../network/receive-router';
import type { Station } from '../network/station';
import type { Accounts } from './access/accounts';
import type { AuditTrail } from './access/audit-trail';
import type { People } from './access/people';
import type { Viewings } from './access/viewings';
import type { Features } from './feature';
import type { OrderBook } from './order-book';
import type { StudyWatch } from './study-watch';

/** What every feature is built on. Each picks the parts that it needs, and the core knows it only as a `Feature`. */
export interface Core {
  /** The library's folder. */
  readonly root: string;
  readonly log: Log;
  readonly library: Library;
  readonly sources: Sources;
  readonly pictures: PictureThread;
  readonly nodes: NodeStore;
  readonly station: Station;
  readonly receiveRouter: ReceiveRouter;
  readonly reports: Reports;
  readonly jobs: JobQueue;
  readonly accounts: Accounts;
  readonly people: People;
  readonly audit: AuditTrail;
  readonly viewings: Viewings;
  readonly studyWatch: StudyWatch;
  readonly features: Pick<Features, 'call' | 'callGuarded' | 'inTurn' | 'handlerOf'>;
  /** Set off as the library closes. */
  readonly stopping: AbortSignal;
  orders(): OrderBook;
  status(): StationStatus;
  broadcast(event: EventMessage): void;
  notify(subject: string, message: string): void;
  studyChanged(uid?: string): void;
  heldChanged(): void;
  statusChanged(): void;
  settingsChanged(): Promise<void>;
}
