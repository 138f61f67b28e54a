import { createHash } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import type { Deidentification } from '#app/contract/deidentify/profiles';
import type { PlannedStudy } from '#app/contract/media/export';
import { concatBytes, memorySource } from '#app/dicom/byte-source';
import type { DataSet } from '#app/dicom/data-set';
import { tagOf } from '#app/dicom/dictionary';
import { normalizeDate } from '#app/dicom/format';
import { parseDataSet } from '#app/dicom/parse-data-set';
import { rewriteDataSet, type Edits } from '#app/dicom/rewrite';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { personOf } from '#app/features/media/patients';
import { belongsToNoPatient, recordKeys, recordTypeOf } from '#app/features/media/record-types';
import { markOf, type Mark } from '#app/objects/identifying';
import { openDicomFile, type OpenDicomFile } from '../../base/files/dicom-file';
import { explain } from '../../base/files/system-errors';
import type { Task } from '../../base/task';
import { locate, type Chosen } from '../../jobs/selection';
import type { NewItem } from '../../jobs/work';
import type { Library } from '../../library/library';
import { deidentifierFor, type Deidentifier } from '../deidentify';
import type { ObjectFacts } from './extra';
import { pixelKeywords } from './object-copy';

/** Above any file meta information of ours. */
const HEADER_BYTES = 768;
/** Above a directory record's own keys, without its sequences. */
const RECORD_BYTES = 1024;
const OBJECTS_PER_TURN = 32;

export type Heading = Omit<PlannedStudy, 'modalities' | 'objects' | 'bytes'>;

/** What planning needs of an object, after de-identification. `facts` are as it is stored. */
export interface Surveyed {
  /** Its place among the items. */
  index: number;
  uid: string;
  studyUid: string;
  seriesUid: string;
  modality: string;
  /** Undefined for an object that belongs to no patient. */
  heading: Heading | undefined;
  facts: ObjectFacts;
  explicitBytes: number;
  recordBytes: number;
  /** Set when de-identification, now or earlier, leaves it marked as still identifying. */
  mark: Mark | undefined;
}

export interface Survey {
  objects: Surveyed[];
  /** Reasons, by place among the items. */
  failures: Map<number, string>;
  excluded: number;
}

function countElements({ elements }: DataSet): number {
  return elements
    .flatMap(({ items = [] }) => items)
    .reduce((sum, item) => sum + 2 + countElements(item), elements.length);
}

/** The data set as the edits leave it, but for its pixels. */
function edited(dataSet: DataSet, edits: Edits): DataSet {
  const removals = pixelKeywords.map((keyword) => [tagOf(keyword), { remove: true }] as const);
  const pieces = rewriteDataSet(dataSet, new Map([...edits, ...removals]));
  const bytes = pieces.map((piece) =>
    piece instanceof Uint8Array ? piece : dataSet.source.read(piece.offset, piece.length),
  );
  return parseDataSet(memorySource(concatBytes(bytes)), dataSet.encoding, {
    undeclaredCharacterSet: dataSet.characterSet,
  });
}

function surveyFile(
  file: OpenDicomFile,
  chosen: Chosen,
  deidentifier?: Deidentifier,
): Omit<Surveyed, 'index'> | undefined {
  const plan = deidentifier?.plan(file);
  if (plan && deidentifier!.excludes(plan)) return undefined;
  const dataSet = plan ? edited(file.dataSet, plan.edits) : file.dataSet;
  const pixels = pixelKeywords.map((keyword) => file.dataSet.element(keyword)).find(Boolean);
  const measure = (keyword: Parameters<DataSet['number']>[0], usual: number): number =>
    pixels ? Math.max(1, dataSet.number(keyword) ?? usual) : 0;
  const shape = {
    rows: measure('Rows', 1),
    columns: measure('Columns', 1),
    frames: measure('NumberOfFrames', 1),
    samplesPerPixel: measure('SamplesPerPixel', 1),
    bitsAllocated: measure('BitsAllocated', 16),
  };
  const pixelBytes = pixels?.length ?? 0;
  const rest = HEADER_BYTES + dataSet.source.length - (plan ? 0 : pixelBytes);
  const expanded = pixels?.fragments
    ? Math.ceil(Object.values(shape).reduce((a, b) => a * b) / 8)
    : pixelBytes;
  // An explicit header is at most 4 bytes longer.
  const explicitBytes = rest + expanded + (dataSet.encoding.explicitVr ? 0 : 4 * countElements(dataSet));
  const blackedOut = !!plan?.rectangles.length && !!pixels && (!!pixels.fragments || !pixels.littleEndian);

  const { sopClassUid } = chosen;
  const studyUid = dataSet.string('StudyInstanceUID');
  const keys = Object.values(recordKeys[recordTypeOf(sopClassUid)]).flat() as Parameters<
    DataSet['element']
  >[0][];
  const shared = dataSet.item('SharedFunctionalGroupsSequence')?.element('ReferencedImageSequence');
  const copiedElements = [shared, ...keys.map((key) => dataSet.element(key))];
  return {
    uid: dataSet.string('SOPInstanceUID') || chosen.sopInstanceUid,
    studyUid,
    seriesUid: dataSet.string('SeriesInstanceUID'),
    modality: dataSet.string('Modality'),
    heading: belongsToNoPatient(sopClassUid)
      ? undefined
      : {
          uid: studyUid,
          ...personOf(dataSet),
          date: normalizeDate(dataSet.string('StudyDate')),
          description: dataSet.string('StudyDescription'),
          accession: dataSet.string('AccessionNumber'),
          institution: dataSet.string('InstitutionName'),
        },
    facts: {
      sopClassUid,
      transferSyntaxUid: blackedOut ? EXPLICIT_LITTLE_ENDIAN : file.transferSyntaxUid,
      bytes: blackedOut ? explicitBytes : rest + pixelBytes,
      ...shape,
    },
    explicitBytes,
    mark: plan ? plan.mark : markOf(dataSet),
    recordBytes: copiedElements.reduce(
      (sum, one) => sum + (one?.items ? Math.ceil(one.length * 1.5) : 0),
      RECORD_BYTES,
    ),
  };
}

/** Reads the headers of a selection. The last is remembered, so that a change of options is answered at once. */
export class SelectionReader {
  private last: { key: string; survey: Survey } | undefined;

  constructor(private readonly library: Library) {}

  async survey(
    items: readonly NewItem<Chosen>[],
    deidentification: Deidentification | undefined,
    task: Task,
  ): Promise<Survey> {
    const deidentifier = deidentification && deidentifierFor(this.library, deidentification);
    const failures = new Map<number, string>();
    const hash = createHash('sha256').update(JSON.stringify([deidentification, deidentifier?.profile]));
    const paths = items.map(({ data, failure }, index) => {
      try {
        if (!data) throw new Error(failure);
        const { path } = locate(this.library, data);
        // The name of a file in the library holds its checksum.
        hash.update(`${index} ${path} ${data.file?.revision}\n`);
        return path;
      } catch (error) {
        return void failures.set(index, explain(error));
      }
    });
    const key = hash.digest('hex');
    if (this.last?.key === key && failures.size === 0) return this.last.survey;

    const survey: Survey = { objects: [], failures, excluded: 0 };
    const seen = new Map<string, number>();
    const headings = new Map<string, Heading | undefined>();
    for (const [index, path] of paths.entries()) {
      if (index % OBJECTS_PER_TURN === 0) await breathe();
      task.signal.throwIfAborted();
      task.progress(index, paths.length);
      if (!path) continue;
      try {
        using file = await openDicomFile(path);
        const found = surveyFile(file, items[index]!.data!, deidentifier);
        if (!found) survey.excluded++;
        else if (seen.has(found.uid))
          throw new Error(
            `It has the same instance UID as ${items[seen.get(found.uid)!]!.label}, and a file-set can hold only one.`,
          );
        else {
          const same = JSON.stringify(found.heading ?? null);
          if (!headings.has(same)) headings.set(same, found.heading);
          seen.set(found.uid, index);
          survey.objects.push({ ...found, index, heading: headings.get(same) });
        }
      } catch (error) {
        failures.set(index, explain(error));
      }
    }
    this.last = failures.size === 0 ? { key, survey } : undefined;
    return survey;
  }
}
