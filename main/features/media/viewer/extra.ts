import { findStorageClass } from '#app/dicom/sop-classes';
import { findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import { SECTOR } from '#app/discs/iso-layout';
import { CATALOGUE_PATH, partPath, type Catalogue, type FramePart } from '#app/features/media/disc-viewer';
import type { Frame } from '#app/imaging/frame';
import { placeFrames } from '#app/imaging/placement';
import { readFrame } from '#app/imaging/read-frame';
import type { OpenDicomFile } from '../../../base/files/dicom-file';
import { explain } from '../../../base/files/system-errors';
import workerPath from '../../../codecs/pictures/decode-worker?modulePath';
import { DecoderPool } from '../../../codecs/pictures/decoder-pool';
import type { DiscObject, Extra, ExtraDisc, ExtraFile, ExtraWriter, ObjectFacts } from '../extra';
import { readableCopy, readableForm, reportsExtra } from '../reports';
import { StudyList, type Series } from './catalogue';
import { Parts, scriptFile } from './parts';

/** Base64 of what does not deflate at all. */
const PACKED_GROWTH = 1.335;
/** A frame's description, its names, and the unused ends of its own file and of an overlay's. */
const FRAME_BYTES = 3 * SECTOR;
/** The page, and palettes that are stored as segments. */
const FIXED_BYTES = 2 ** 20;

const pool = new DecoderPool({ path: workerPath, threads: 1 });

async function frameOf(file: OpenDicomFile, frameNumber: number): Promise<Frame> {
  const encoded = readFrame(file, frameNumber);
  // The pool takes the buffer away, and the file may still need it.
  return pool.decode({ ...encoded, bytes: new Uint8Array(encoded.bytes) });
}

function estimate(facts: ObjectFacts): number {
  const { sopClassUid, bytes, rows, columns, frames, samplesPerPixel, bitsAllocated } = facts;
  const codec = findTransferSyntax(facts.transferSyntaxUid)?.codec;
  const listed = SECTOR + reportsExtra.estimate(facts);
  if (codec === 'mpeg-2' || codec === 'h264' || codec === 'hevc') return listed;
  if (frames === 0 && findStorageClass(sopClassUid)?.kind !== 'image') return listed;
  const pixels = frames * rows * columns * samplesPerPixel * Math.ceil(bitsAllocated / 8);
  // Tables and overlays are somewhere in the object's own bytes.
  const arrays = codec === 'native' ? Math.max(pixels, bytes) : pixels + bytes;
  return listed + arrays * PACKED_GROWTH + Math.max(1, frames) * FRAME_BYTES;
}

class ViewerWriter implements ExtraWriter {
  private readonly parts = new Parts();
  private readonly studies = new StudyList();

  constructor(private readonly disc: ExtraDisc) {}

  async *add(object: DiscObject): AsyncGenerator<ExtraFile> {
    const { file, fileId } = object;
    const series = this.studies.seriesOf(file.dataSet);
    // A report may have stray image attributes.
    // The disc's room was reckoned without the slices of a mosaic.
    const frames = readableForm(file.dataSet) ? [] : placeFrames(file.dataSet).filter(({ tile }) => !tile);
    if (frames.length === 0 || frames[0]!.video)
      return yield* this.addOther(object, series, frames.length > 0);

    const parts = frames.map(() => this.parts.next());
    series.addImage(file.dataSet, frames, parts);
    let warned = false;
    for (const [index, part] of parts.entries()) {
      this.disc.signal.throwIfAborted();
      yield* await frameOf(file, index + 1)
        .then((frame) => {
          series.addFrame(part, frame);
          return this.parts.ofFrame(part, frame);
        })
        .catch((error: unknown) => {
          const fault = explain(error);
          if (!warned) this.disc.warn(`The disc's viewer cannot show all of ${fileId.join('/')}. ${fault}`);
          warned = true;
          return [scriptFile(partPath(part), { fault } satisfies FramePart)];
        });
    }
  }

  private addOther({ file: { dataSet }, fileId }: DiscObject, series: Series, isVideo: boolean): ExtraFile[] {
    const form = readableForm(dataSet);
    const title =
      dataSet.string('DocumentTitle') ||
      dataSet.item('ConceptNameCodeSequence')?.string('CodeMeaning') ||
      (findStorageClass(dataSet.string('SOPClassUID'))?.name ?? 'Object');
    const note = (reason: string): ExtraFile[] => {
      series.addOther({ kind: 'note', title, text: `${reason} Open ${fileId.join('/')} in a DICOM viewer.` });
      return [];
    };
    if (!form) return note(`This page cannot show ${isVideo ? 'video' : 'this kind of object'}.`);
    try {
      const [content, path] = [readableCopy(dataSet), partPath(this.parts.next(), form)];
      series.addOther({ kind: form === 'PDF' ? 'pdf' : 'page', title, path: path.join('/') });
      return [{ path, content }];
    } catch (error) {
      this.disc.warn(`The disc's viewer cannot show ${fileId.join('/')}. ${explain(error)}`);
      return note(`This report cannot be shown. ${explain(error)}`);
    }
  }

  async *finish(): AsyncGenerator<ExtraFile> {
    const { default: page } = await import('virtual:disc-viewer');
    const { number, of } = this.disc;
    const disc = of > 1 ? `Disc ${number} of ${of}. A study may continue on another disc.` : '';
    yield scriptFile(CATALOGUE_PATH, { disc, studies: this.studies.list() } satisfies Catalogue);
    yield { path: ['VIEWER', 'VIEWER.JS'], content: Buffer.from(page.script) };
    yield { path: ['VIEWER', 'VIEWER.CSS'], content: Buffer.from(page.style) };
    yield { path: ['INDEX.HTM'], content: Buffer.from(page.html) };
  }
}

/** INDEX.HTM, and in the folder VIEWER all that it shows. */
export const viewerExtra: Extra = {
  fixedBytes: FIXED_BYTES,
  estimate,
  begin: (disc) => new ViewerWriter(disc),
};
