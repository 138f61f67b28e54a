import { dotted } from '#app/base/bidi';
import type { DataSet } from '#app/dicom/data-set';
import { formatDate, formatPersonName, normalizeDate } from '#app/dicom/format';
import type { Catalogue, Entry, StudyHeading } from '#app/features/media/disc-viewer';
import { joinTones, sharesWindow, tonesOf, type Tones } from '#app/imaging/automatic-window';
import type { Frame } from '#app/imaging/frame';
import type { FramePlacement } from '#app/imaging/placement';
import type { InstanceRow } from '#app/imaging/references';
import { buildStacks } from '#app/imaging/stacks';

const line = (...parts: string[]): string => dotted(parts);

export class Series {
  private readonly images: InstanceRow[] = [];
  /** Of each image's frames, by its place in `images`. */
  private readonly parts: number[][] = [];
  private readonly tones = new Map<number, Tones | undefined>();
  private readonly others: Entry[] = [];

  constructor(
    readonly number: number,
    readonly title: string,
  ) {}

  addImage(dataSet: DataSet, frames: FramePlacement[], parts: number[]): void {
    this.images.push({
      uid: dataSet.string('SOPInstanceUID'),
      revision: String(this.parts.push(parts) - 1),
      sopClassUid: dataSet.string('SOPClassUID'),
      instanceNumber: dataSet.number('InstanceNumber') ?? null,
      frames,
    });
  }

  addFrame(part: number, frame: Frame): void {
    this.tones.set(part, tonesOf(frame));
  }

  addOther(entry: Entry): void {
    this.others.push({ ...entry, title: line(this.title, entry.title) });
  }

  entries(): Entry[] {
    const stacks = buildStacks(this.images).map((stack): Entry => {
      const { label, images, gaps } = stack;
      const parts = images.map(({ revision, frame }) => this.parts[Number(revision)]![frame - 1]!);
      const shared = sharesWindow(stack, ({ revision }) => this.images[Number(revision)]!);
      const tones = shared ? joinTones(parts.map((part) => this.tones.get(part))) : undefined;
      return { kind: 'stack', title: line(this.title, label), parts, gaps, tones };
    });
    return [...stacks, ...this.others];
  }
}

/** The study list. Objects share a heading only where they name the same patient. */
export class StudyList {
  private readonly studies = new Map<
    string,
    { heading: StudyHeading; date: string; series: Map<string, Series> }
  >();

  seriesOf(dataSet: DataSet): Series {
    const text = (keyword: Parameters<DataSet['string']>[0]): string => dataSet.string(keyword);
    const key = JSON.stringify([text('StudyInstanceUID'), text('PatientName'), text('PatientID')]);
    const date = (value: string): string => normalizeDate(value) && formatDate(value);
    const born = date(text('PatientBirthDate'));
    const study = this.studies.get(key) ?? {
      heading: {
        patient: formatPersonName(text('PatientName')) || 'No name',
        identity: line(text('PatientID'), born && `born ${born}`, text('PatientSex')),
        study: line(date(text('StudyDate')), text('StudyDescription'), text('AccessionNumber')),
      },
      date: normalizeDate(text('StudyDate')),
      series: new Map<string, Series>(),
    };
    this.studies.set(key, study);
    const number = dataSet.number('SeriesNumber');
    const series =
      study.series.get(text('SeriesInstanceUID')) ??
      new Series(
        number ?? Number.MAX_SAFE_INTEGER,
        line(String(number ?? ''), text('Modality'), text('SeriesDescription')),
      );
    study.series.set(text('SeriesInstanceUID'), series);
    return series;
  }

  /** By patient, and then the newest first. */
  list(): Catalogue['studies'] {
    return [...this.studies.values()]
      .sort((a, b) => a.heading.patient.localeCompare(b.heading.patient) || b.date.localeCompare(a.date))
      .map(({ heading, series }) => ({
        ...heading,
        entries: [...series.values()].sort((a, b) => a.number - b.number).flatMap((one) => one.entries()),
      }));
  }
}
