import type { PlannedDisc } from '#app/contract/media/export';
import type { Chunks } from '../../base/files/chunks';
import type { OpenDicomFile } from '../../base/files/dicom-file';

/** What is known of an object before it is written. Those without pixels have 0 for each measure of them. */
export interface ObjectFacts {
  sopClassUid: string;
  /** Its syntax and size on the disc. */
  transferSyntaxUid: string;
  bytes: number;
  rows: number;
  columns: number;
  frames: number;
  samplesPerPixel: number;
  bitsAllocated: number;
}

export interface DiscObject {
  /** Its path on the disc. */
  fileId: readonly string[];
  /**
   * The data set that is on the disc, so de-identified if that was asked for, though perhaps in the syntax it
   * was stored in. It is open, and its `path` can be read, until `add` has yielded its last file.
   */
  file: OpenDicomFile;
}

export interface ExtraFile {
  /** At most eight parts, each of up to eight of `A-Z`, `0-9` and `_`. The last may have an extension of three. */
  path: readonly string[];
  /** Read to its end before the next file is asked for. */
  content: Uint8Array | Chunks;
}

export interface ExtraDisc extends Pick<PlannedDisc, 'number' | 'of' | 'volumeName' | 'label'> {
  signal: AbortSignal;
  /** For what could not be made of one object. The job finishes with the warning; throwing fails it. */
  warn(message: string): void;
}

export interface ExtraWriter {
  /** Called for each object, series by series. When a file-set is added to, its earlier objects come first. */
  add(object: DiscObject): AsyncIterable<ExtraFile> | Iterable<ExtraFile>;
  finish(): AsyncIterable<ExtraFile> | Iterable<ExtraFile>;
}

/**
 * Makes further files for a disc, from nothing but that disc's objects. Estimates must err on the high side,
 * counting each file as whole sectors of 2,048 bytes: a disc that outgrows its medium fails.
 */
export interface Extra {
  /** What it adds to every disc. */
  fixedBytes: number;
  estimate(object: ObjectFacts): number;
  begin(disc: ExtraDisc): ExtraWriter;
}
