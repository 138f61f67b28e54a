import type { IncomingMessage } from 'node:http';
import type { RequestName } from '#app/contract/requests';
import type { AuditAction } from '#app/contract/users';
import type { Core } from '../../core/core';
import type { MediaRange } from './accept';
import type { Reply } from './reply';
import type { Target } from './target';

/** What this feature may use of the core. */
export type DicomwebCore = Pick<
  Core,
  'library' | 'sources' | 'pictures' | 'accounts' | 'audit' | 'log' | 'notify' | 'broadcast'
>;

/** One request, by a caller who has signed in. */
export interface Transaction {
  core: DicomwebCore;
  request: IncomingMessage;
  reply: Reply;
  /** The service's address, as the caller reached it. */
  root: string;
  target: Target;
  parameters: URLSearchParams;
  /** The best first. */
  accepted: MediaRange[];
  /** The caller, as notices name it. */
  peer: string;
  /** Aborts when the caller leaves. */
  signal: AbortSignal;
  /** Throws unless the caller still may. Long work calls it for each object. `as` names another request's rule. */
  checkAccess(as?: RequestName): void;
  record(action: AuditAction, detail: string, studyUid: string): void;
  /** As `record`, for what a program asks once for each image. */
  recordOnce(action: AuditAction, detail: string, studyUid: string): void;
}
