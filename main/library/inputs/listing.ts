import type { ListedSeries } from '#app/contract/importing';
import { Catalog, type StudyRecord } from '../catalog';
import { IN_MEMORY } from '../database';
import { indexedKeywords, type Level, type Values } from '../description';
import { recordValues } from './dicomdir';
import type { Listed } from './listed-files';

interface Entry {
  study: Values<'study'>;
  series: Map<string, { values: Values<'series'>; count: number; lost: number }>;
}

const only = <L extends Level>(level: L, row: Values<L>): Values<L> =>
  Object.fromEntries(
    indexedKeywords[level].map((keyword) => [keyword, row[keyword as keyof Values<L>]]),
  ) as Values<L>;

/**
 * A source's studies and series as far as they are known: by their files once one has been read, else by the
 * DICOMDIR. It is for lists alone, and is kept apart so that nothing that shows an image can take a value from it.
 */
export class Listing {
  private readonly studies = new Map<string, Entry>();
  private searchable: Catalog | undefined;

  /** @param awaited The listed files that are unread or lost. */
  constructor(files: Catalog, awaited: readonly Listed[]) {
    const count = (study: Values<'study'>, values: Values<'series'>, there: number, lost: number): void => {
      const entry: Entry = this.studies.get(study.StudyInstanceUID) ?? { study, series: new Map() };
      const series = entry.series.get(values.SeriesInstanceUID) ?? { values, count: 0, lost: 0 };
      series.count += there;
      series.lost += lost;
      entry.series.set(values.SeriesInstanceUID, series);
      this.studies.set(study.StudyInstanceUID, entry);
    };
    type SeriesRecord = Values<'series'> & { NumberOfSeriesRelatedInstances: number };
    for (const study of files.db.all<StudyRecord>('SELECT * FROM studies ORDER BY id'))
      for (const series of files.db.all<SeriesRecord>('SELECT * FROM series WHERE study = ?', study.id))
        count(only('study', study), only('series', series), series.NumberOfSeriesRelatedInstances, 0);
    for (const { study, series, unread } of awaited) count(study, series, Number(unread), Number(!unread));
  }

  /** By patient, then by date. */
  studyUids(): string[] {
    const order = ({ study }: Entry): string => `${study.PatientID} ${study.StudyDate} ${study.StudyTime}`;
    return [...this.studies].sort(([, a], [, b]) => order(a).localeCompare(order(b))).map(([uid]) => uid);
  }

  seriesOf(studyUid: string): ListedSeries[] {
    const order = ({ number }: ListedSeries): number => (number ? Number(number) || 0 : Number.MAX_VALUE);
    return [...(this.studies.get(studyUid)?.series ?? [])]
      .map(([uid, { values, count, lost }]) => ({
        uid,
        number: values.SeriesNumber,
        modality: values.Modality,
        description: values.SeriesDescription || values.ProtocolName,
        count,
        lost,
      }))
      .sort((a, b) => order(a) - order(b));
  }

  /** For the worklist's searches. One stand-in holds the place of each series. */
  get catalog(): Catalog {
    if (this.searchable) return this.searchable;
    const catalog = (this.searchable = new Catalog(IN_MEMORY));
    const blank = recordValues('instance');
    let made = 0;
    for (const [uid, { study, series }] of this.studies) {
      let total = 0;
      for (const { values, count } of series.values()) {
        const key = String(made++);
        total += count;
        catalog.add(
          {
            study,
            series: { ...values, SeriesInstanceUID: key },
            instance: { ...blank, SOPInstanceUID: key },
            frames: [],
            synthetic: false,
          },
          { path: key, size: 0, checksum: '' },
          0,
        );
      }
      catalog.db.run(
        'UPDATE studies SET NumberOfStudyRelatedInstances = ? WHERE StudyInstanceUID = ?',
        total,
        uid,
      );
    }
    return catalog;
  }

  close(): void {
    this.searchable?.db.close();
  }
}
