import { join } from 'node:path';
import { Mutex } from 'async-mutex';
import { RequestError } from '#app/base/errors';
import type { Changes } from '#app/contract/corrections/changes';
import { SeriesEntries, type Entries, type Reason } from '#app/contract/exams/entries';
import {
  shownOf,
  type Admission,
  type Exam,
  type ExamImage,
  type Exams,
  type Shown,
  type Still,
} from '#app/contract/exams/exams';
import { OWN_ORDERS } from '#app/contract/exams/settings';
import type { Caller } from '#app/contract/users';
import { editable, entriesOf } from '#app/dicom/editable';
import { localDateTime } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { MPPS_CLASS } from '#app/dicom/sop-classes';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import type { Attributes } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import { RF_IMAGE } from '#app/features/exams/acquired/still';
import {
  checkSubtractable,
  writeAcquired,
  writeSubtraction,
  type Place,
} from '#app/features/exams/acquired/write';
import { closingOf, creationOf, without } from '#app/features/exams/mpps';
import { isLinear, type Shift } from '#app/imaging/subtraction';
import { openDicomFile } from '../../base/files/dicom-file';
import { explain } from '../../base/files/system-errors';
import { TaskThread } from '../../base/task-thread';
import { authorshipOf, personOf } from '../../core/authorship';
import { patientKeywords } from '../../library/description';
import { storeOwn } from '../../library/intake';
import { patientValuesOf } from '../../library/patients';
import { encodeMessage, messageJob } from '../transfer';
import type { ExamsCore } from './context';
import { reportToOrders } from './own-orders';
import type * as pixelTasks from './pixel-worker';
import workerPath from './pixel-worker?modulePath';
import { ExamRecords, type Owed } from './records';
import { arePeopleApart, describePatient, doubtsAbout, newExam } from './registration';
import { imagesOf, seriesFor, type WantedSeries } from './series';
import { StudyStatus } from './study-status';

const CLOSED_LISTED = 30;

export interface Acquisition {
  still: Still;
  entries: Entries;
  overlay?: Uint8Array | undefined;
  newSeries: boolean;
}

/** This station as a modality: its one open exam, the images made in it, and the messages that tell of it. */
export class ExamService {
  readonly records: ExamRecords;
  readonly status: StudyStatus;
  /** An exam must not close while an image is on its way into it. */
  private readonly turns = new Mutex();
  private readonly pixels = new TaskThread<typeof pixelTasks>(workerPath);
  /** Keeps the open exam's study from being purged. */
  private use: Disposable | undefined;

  constructor(private readonly core: ExamsCore) {
    this.records = new ExamRecords(join(core.root, 'exams.db'));
    this.status = new StudyStatus(core, this.records);
  }

  /** Whether an exam is adding to the study. */
  isOpen(studyUid: string): boolean {
    return this.records.open()?.values.StudyInstanceUID === studyUid;
  }

  /** The open exam, whose patient follows any correction of its study. */
  private current(): Exam | undefined {
    const exam = this.records.open();
    const { catalog } = this.core.library;
    const study = exam && catalog.study(exam.values.StudyInstanceUID!);
    if (!study || !arePeopleApart(exam.values, study)) return exam;
    return {
      ...exam,
      formerly: describePatient(exam.values),
      values: { ...exam.values, ...patientValuesOf(study) },
    };
  }

  /** Later images of the open exam get what was edited in its study. Another patient is left to `current`. */
  corrected(studyUids: readonly string[], changes: Changes): void {
    for (const uid of studyUids) this.status.happened('updated', uid);
    const exam = this.records.open();
    const studyUid = exam?.values.StudyInstanceUID ?? '';
    if (!exam || !studyUids.includes(studyUid) || (changes.kind !== 'study' && changes.kind !== 'patient'))
      return;
    const own = changes.kind === 'study' && changes.studyUid === studyUid;
    const edited = entriesOf(changes.values).filter(([key]) =>
      (patientKeywords as readonly string[]).includes(key)
        ? !exam.values[key]
        : own || editable[key].level === 'patient',
    );
    this.save({ ...exam, values: { ...exam.values, ...Object.fromEntries(edited) } });
  }

  private imagesOf(exam: Exam): ExamImage[] {
    return imagesOf(this.core.library.catalog, exam);
  }

  list(): Exams {
    const exam = this.current();
    return {
      open: exam ? { ...exam, images: this.imagesOf(exam) } : null,
      closed: this.records.latestClosed(CLOSED_LISTED),
    };
  }

  private confirmed({ id, patient }: Shown): Exam {
    const exam = this.current();
    if (exam?.id !== id)
      throw new RequestError('failed', 'That exam has been closed, and cannot be reopened.');
    if (shownOf(exam).patient !== patient)
      throw new RequestError(
        'failed',
        `The exam’s patient is now ${describePatient(exam.values)}. Check who is before you.`,
      );
    return exam;
  }

  private save(exam: Exam, operation?: Owed['operation'], message: Attributes = {}): void {
    const data = encodeMessage(without(message, this.core.library.settings().exams.mppsOff));
    this.records.save(
      exam,
      operation && { examId: exam.id, operation, base64: Buffer.from(data).toString('base64') },
    );
    this.queueOwedMessages();
    this.core.broadcast({ name: 'exams.changed', payload: {} });
  }

  /** Holds the open study and queues the messages that are owed, which after a crash may be those of an earlier run. */
  queueOwedMessages(): void {
    const { library } = this.core;
    try {
      const open = this.records.open();
      this.use?.[Symbol.dispose]();
      this.use = open && library.inUse.hold([open.values.StudyInstanceUID!]);
      this.records.settle((exam, { operation, base64 }) => {
        const message = {
          operation,
          sopClassUid: MPPS_CLASS,
          sopInstanceUid: exam.id,
          data: Buffer.from(base64, 'base64'),
          transferSyntaxUid: EXPLICIT_LITTLE_ENDIAN,
        };
        const { known } = library.settings().nodes;
        const forwarded = exam.source === OWN_ORDERS ? this.core.orders().stepListeners() : [];
        const starting = operation === 'N-CREATE';
        // The end of a step goes to exactly the nodes that were told of its start.
        const nodes = known.filter(({ id, services }) =>
          starting ? services.includes('mpps') || forwarded.includes(id) : exam.told.includes(id),
        );
        const title = `Exam ${starting ? 'started' : exam.state.toLowerCase()}: ${describePatient(exam.values)}`;
        const jobs = nodes.map((node) => ({
          ...messageJob(node, message, { title, studyUids: [] }),
          name: `${operation} ${exam.id} ${node.id}`,
        }));
        if (exam.source === OWN_ORDERS) reportToOrders(this.core, exam, this.imagesOf(exam));
        const ids = this.core.jobs.add(jobs, false).map(({ id }) => id);
        return { ...exam, told: nodes.map(({ id }) => id), jobIds: [...exam.jobIds, ...ids] };
      });
    } catch (error) {
      this.core.notify('Exams', `A status message could not be queued, and is still owed. ${explain(error)}`);
    }
  }

  doubts(admission: Admission): string[] {
    return doubtsAbout(admission, this.core.library.catalog, (uid) => this.records.ofStudy(uid));
  }

  /** The list may have been on show since before the order was changed. */
  private checkOrder(item: Match): void {
    const orders = this.core.orders().search({ StudyInstanceUID: item.StudyInstanceUID ?? '' });
    if (!orders.some((values) => patientKeywords.every((key) => (values[key] ?? '') === (item[key] ?? ''))))
      throw new RequestError('failed', 'The order has changed since it was listed. Search again.');
  }

  start(admission: Admission, caller: Caller): Promise<Exam> {
    return this.turns.runExclusive(() => {
      const { library, station, audit } = this.core;
      const open = this.current();
      if (open)
        throw new RequestError(
          'failed',
          `The exam of ${describePatient(open.values)} is still open. Close it first.`,
        );
      if (admission.source === OWN_ORDERS) this.checkOrder(admission.item);
      const exam = newExam(admission, library.catalog, (uid) => this.records.ofStudy(uid));
      const studyUid = exam.values.StudyInstanceUID!;
      this.save(exam, 'N-CREATE', creationOf(exam, library.settings().exams, station.aeTitle()));
      const { PatientID = '', AccessionNumber = '', StudyDate = '', Modality = '' } = exam.values;
      audit.recordAbout(caller, 'added', `Started the exam ${exam.stepId}, patient ID ${PatientID}`, {
        studyUid,
        patientId: PatientID,
        accession: AccessionNumber,
        studyDate: StudyDate,
        modalities: Modality,
      });
      this.status.happened('started', studyUid);
      return this.records.get(exam.id)!;
    });
  }

  close(
    shown: Shown,
    state: 'COMPLETED' | 'DISCONTINUED',
    reason: Reason | undefined,
    caller: Caller,
  ): Promise<Exam> {
    return this.turns.runExclusive(() => {
      const { station, audit } = this.core;
      const end = localDateTime(new Date());
      const exam = {
        ...this.confirmed(shown),
        state,
        end,
        reason: state === 'COMPLETED' ? undefined : reason,
      };
      const studyUid = exam.values.StudyInstanceUID!;
      this.save(exam, 'N-SET', closingOf(exam, this.imagesOf(exam), station.aeTitle()));
      audit.record(
        caller,
        'changed',
        `${state === 'COMPLETED' ? 'Completed' : 'Discontinued'} the exam ${exam.stepId}`,
        [studyUid],
      );
      this.status.happened(state === 'COMPLETED' ? 'completed' : 'updated', studyUid);
      return this.records.get(exam.id)!;
    });
  }

  private async add(
    exam: Exam,
    wanted: WantedSeries,
    caller: Caller,
    write: (place: Place) => Attributes,
    at = new Date(),
  ): Promise<string> {
    const { library } = this.core;
    const series = seriesFor(library.catalog, exam, wanted, at);
    const authorship = { ...authorshipOf(this.core, personOf(this.core, caller)), at };
    const file = encodeFile(write({ exam, series, authorship, settings: library.settings().exams }));
    // The series is on record before its image is stored, so that no crash leaves an image out of the step.
    const all =
      series.count === 1
        ? [...exam.series, series]
        : exam.series.map((one) => (one.uid === series.uid ? series : one));
    this.records.save({ ...exam, series: all });
    const uid = await storeOwn(library, file);
    this.core.broadcast({ name: 'exams.changed', payload: {} });
    return uid;
  }

  acquire(
    shown: Shown,
    { still, entries, overlay, newSeries: fresh }: Acquisition,
    caller: Caller,
  ): Promise<string> {
    return this.turns.runExclusive(async () => {
      const [at, settings] = [new Date(), this.core.library.settings().exams];
      const wanted = { entries: SeriesEntries.parse(entries), derived: false, fresh };
      const pixels = await this.pixels.run('acquiredPixels', { still, kind: wanted.entries.kind, settings });
      // Only now, since the patient may have been corrected meanwhile.
      const exam = { ...this.confirmed(shown), entries };
      const write = (place: Place): Attributes =>
        writeAcquired({ ...place, settings }, still, pixels, entries, overlay);
      return this.add(exam, wanted, caller, write, at);
    });
  }

  subtract(shown: Shown, uids: [live: string, mask: string], shift: Shift, caller: Caller): Promise<string> {
    return this.turns.runExclusive(async () => {
      const { library, pictures } = this.core;
      const exam = this.confirmed(shown);
      const images = this.imagesOf(exam);
      if (uids[0] === uids[1]) throw new RequestError('usage', 'The mask must be another image.');
      const [live, mask] = uids.map((uid) => {
        const image = images.find((one) => one.uid === uid && one.sopClassUid === RF_IMAGE);
        const series = exam.series.find((one) => one.uid === image?.seriesUid && !one.derived);
        if (!series)
          throw new RequestError('usage', 'Only the original RF images of this exam can be subtracted.');
        return { series, path: library.store.absolute(library.catalog.instance(uid)!.path) };
      });
      using liveFile = await openDicomFile(live!.path);
      using maskFile = await openDicomFile(mask!.path);
      checkSubtractable(liveFile.dataSet, maskFile.dataSet);
      const [frame, maskFrame] = await Promise.all([
        pictures.frame(live!.path, 1),
        pictures.frame(mask!.path, 1),
      ]);
      const difference = await this.pixels.run('subtractedPixels', {
        live: frame,
        mask: maskFrame,
        shift,
        linear: isLinear(liveFile.dataSet),
      });
      const { entries, number } = live!.series;
      const wanted = {
        entries: { ...entries, SeriesDescription: `Subtraction of series ${number}` },
        derived: true,
        fresh: false,
      };
      return await this.add(this.confirmed(shown), wanted, caller, (place) =>
        writeSubtraction(place, liveFile.dataSet, maskFile.dataSet, shift, difference),
      );
    });
  }
}
