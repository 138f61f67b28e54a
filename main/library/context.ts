import type { Settings } from '#app/contract/settings';
import type { Person } from '#app/dicom/people';
import type { Priority } from '#app/view/reading-status';
import type { Chunks } from '../base/files/chunks';
import type { OpenDicomFile } from '../base/files/dicom-file';
import type { Catalog, StudyRecord } from './catalog';
import type { SamePixels } from './comparison';
import type { IntakePool } from './examination/intake-pool';
import type { FileStore } from './file-store';
import type { IndexWriter } from './index-writer';
import type { Retrievals } from './retrievals';
import type { State } from './state';

export interface Rewriter {
  /** The whole new file. */
  bytesOf(file: OpenDicomFile): Chunks;
}

/** What the library tells whoever runs it. */
export interface LibraryObserver {
  /** With no UID, any study may have changed. */
  studyChanged(uid?: string): void;
  heldChanged(): void;
  binChanged(): void;
  /** The study's UID now has another patient's drafts, in place of those with these keys. */
  draftsReplaced?(studyUid: string, goneKeys: readonly string[]): void;
  /** There may be changes to apply automatically, or change messages to send. */
  correctionsDue?(): void;
  objectStored?(studyUid: string): void;
  /** An object's record for the rules could not be written. */
  arrivalUnnoted?(): void;
  /** Resolves once the purged objects of these studies are back. Other UIDs are passed over. */
  recall?(uids: readonly string[], signal: AbortSignal): Promise<void>;
  /** A peer is about to be sent objects of a study that it asked for. */
  studyRetrieved?(uid: string, peer: string, detail: string): void;
  /** The patients of this station's orders that have the number. */
  ordersWith?(keyword: 'PatientID' | 'AccessionNumber', value: string): Person[];
  /** That of the study's order, if it has one that says. */
  orderedPriority?(study: StudyRecord): Priority | undefined;
  /** The digest by which a purged object is known again. */
  fingerprintOf?(path: string): Promise<string>;
  /** For what a caller sends, if its job profile names a `profile` or the settings ask for one. */
  deidentifierOnReceipt?(callingAeTitle: string, profile: string): Rewriter | undefined;
  checkSettings?(next: Settings, given: Record<string, unknown>): Promise<void>;
  studyDeleted?(study: StudyRecord): void;
  notify(subject: string, message: string): void;
  /** A notice about the library as a whole. */
  warn(message: string): void;
}

/** The parts that the library's operations share. */
export interface LibraryContext {
  readonly store: FileStore;
  /** Replaced when the index is rebuilt, so it is never kept across an `await` outside `exclusively`. */
  catalog: Catalog;
  readonly pool: IntakePool;
  readonly writer: IndexWriter;
  readonly state: State;
  readonly retrievals: Retrievals;
  readonly observer: LibraryObserver;
  readonly samePixels: SamePixels;
  settings(): Settings;
  /** Runs a change to files or index with no other change under way. */
  exclusively<T>(change: () => Promise<T> | T): Promise<T>;
  /** Set while an exchange is recorded but not complete. The next change first completes it. */
  hasPendingExchange: boolean;
  /** False until recovery has been through every file that the index might lack. */
  isRecovered: boolean;
}
