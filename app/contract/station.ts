import type { BackupStatus } from './backup/requests';
import type { ExtraListener } from './settings';

export interface ListenerStatus extends Pick<ExtraListener, 'services' | 'tls'> {
  aeTitle: string;
  host: string;
  port: number;
  /** Why it is not listening, or empty. */
  error: string;
}

export interface StationStatus {
  libraryPath: string;
  listeners: ListenerStatus[];
  /** Each is there if its feature is. */
  backup?: BackupStatus;
  browser?: BrowserStatus;
  hl7?: Hl7Status;
  /** Why the audit trail is not reaching its collector, or empty. */
  auditFault?: string;
  /** This machine's addresses, as other machines would dial them. */
  addresses: string[];
  associations: number;
  heldCount: number;
  empty: boolean;
  freeBytes: number;
}

/** Something that went wrong on the network or on the way into the library, in plain words. */
export interface Notice {
  id: number;
  at: number;
  /** The peer or file concerned. */
  subject: string;
  message: string;
}

export interface Hl7Status {
  host: string;
  /** 0 while it is off, or cannot start. */
  port: number;
  error: string;
}

export interface BrowserStatus {
  /** Empty while it is off, or cannot start. */
  url: string;
  /** There while DICOMweb is served. */
  dicomwebUrl?: string;
  /** The same by each of the machine's addresses, where it is served on all. */
  others?: string[];
  /** The SHA-256 of its certificate, with TLS. */
  fingerprint?: string | undefined;
  error: string;
}
