import type { FramePlacement } from '#app/imaging/placement';
import type { SeriesRow } from '#app/imaging/references';
import { Database } from './database';
import { indexedKeywords, type Description, type Values } from './description';
import { indexMigrations } from './migrations';
import {
  firstIdAt,
  IDS_PER_SECOND,
  nameKeyOf,
  searchTextOf,
  seriesStatedBy,
  type SearchedSeries,
} from './search-keys';
import { ranksOf, restateStudy, statesAnything, type StatedRanks } from './stated-ranks';

/** A file that the index knows. In the library its path is relative to the library's folder. */
export interface StoredFile {
  path: string;
  size: number;
  checksum: string;
}

/** The record that an earlier release kept of a purged study has no ranks. */
export interface StudyRecord extends Values<'study'>, Partial<StatedRanks> {
  id: number;
  ModalitiesInStudy: string;
  NumberOfStudyRelatedSeries: number;
  NumberOfStudyRelatedInstances: number;
  synthetic: number;
  /** 1 if its text may be garbled, and -1 until that is known. */
  textInDoubt?: number;
  receivedAt: number;
  /** A rank, which is up to date only after `rankStudies`. */
  priority?: number;
}

export interface InstanceRecord extends StoredFile {
  uid: string;
  seriesUid: string;
  studyUid: string;
}

const INSTANCES = `
  SELECT path, size, checksum, SOPInstanceUID AS uid, SeriesInstanceUID AS seriesUid, StudyInstanceUID AS studyUid
  FROM instances JOIN series ON series.id = instances.series JOIN studies ON studies.id = series.study`;

const toNumber = (text: string): number | null =>
  text !== '' && Number.isFinite(Number(text)) ? Number(text) : null;

/** The studies, series and instances of one source. It applies no policy: callers settle conflicts first. */
export class Catalog {
  readonly db: Database;

  /** `damaged` is called when a bad page is met. An index is rebuilt, and never salvaged. */
  constructor(path: string, damaged: () => void = () => {}) {
    this.db = new Database(path, indexMigrations, damaged);
  }

  study(uid: string): StudyRecord | undefined {
    return this.db.get('SELECT * FROM studies WHERE StudyInstanceUID = ?', uid);
  }

  /** Newest first. An empty ID is nobody's. */
  studiesWithPatientId(patientId: string): StudyRecord[] {
    return patientId ? this.db.all('SELECT * FROM studies WHERE PatientID = ? ORDER BY id', patientId) : [];
  }

  /** Newest first. An empty number is nobody's. */
  studiesWithAccessionNumber(accessionNumber: string): StudyRecord[] {
    const sql = 'SELECT * FROM studies WHERE AccessionNumber = ? ORDER BY id';
    return accessionNumber ? this.db.all(sql, accessionNumber) : [];
  }

  studyUidOfSeries(seriesUid: string): string | undefined {
    const sql =
      'SELECT StudyInstanceUID AS uid FROM series JOIN studies ON studies.id = study WHERE SeriesInstanceUID = ?';
    return this.db.get<{ uid: string }>(sql, seriesUid)?.uid;
  }

  seriesSize(seriesUid: string): number {
    const sql = 'SELECT NumberOfSeriesRelatedInstances AS size FROM series WHERE SeriesInstanceUID = ?';
    return this.db.get<{ size: number }>(sql, seriesUid)?.size ?? 0;
  }

  instance(uid: string): InstanceRecord | undefined {
    return this.db.get(`${INSTANCES} WHERE SOPInstanceUID = ?`, uid);
  }

  formOf(uid: string): { TransferSyntaxUID: string; frameCount: number; checksum: string } | undefined {
    // Placements count the slices of a mosaic, but an object with many frames has megabytes of them.
    const sql = `SELECT TransferSyntaxUID, checksum, iif(CAST(NumberOfFrames AS INTEGER) > 1,
      CAST(NumberOfFrames AS INTEGER), json_array_length(frames)) AS frameCount FROM instances WHERE SOPInstanceUID = ?`;
    return this.db.get(sql, uid);
  }

  classOf(uid: string): string | undefined {
    const sql = 'SELECT SOPClassUID AS uid FROM instances WHERE SOPInstanceUID = ?';
    return this.db.get<{ uid: string }>(sql, uid)?.uid;
  }

  /** Whether no object of the class is stored in any other syntax. */
  holdsClassOnlyIn(sopClassUid: string, transferSyntaxUid: string): boolean {
    const any = (side: string): string =>
      `SELECT 1 FROM instances WHERE SOPClassUID = ?1 AND TransferSyntaxUID ${side} ?2`;
    return !this.db.get(`${any('<')} UNION ALL ${any('>')} LIMIT 1`, sopClassUid, transferSyntaxUid);
  }

  instanceAt(path: string): InstanceRecord | undefined {
    return this.db.get(`${INSTANCES} WHERE path = ?`, path);
  }

  instancesOfStudy(studyUid: string): InstanceRecord[] {
    return this.db.all(`${INSTANCES} WHERE StudyInstanceUID = ? ORDER BY instances.id`, studyUid);
  }

  /** The UID of the first image that came, or else of the first object. */
  firstInstanceOf({ id }: StudyRecord): string | undefined {
    const sql = `SELECT SOPInstanceUID AS uid FROM instances WHERE id IN (
      SELECT (SELECT min(id) FROM instances WHERE instances.series = series.id) FROM series WHERE study = ?
    ) ORDER BY Rows = '', id LIMIT 1`;
    return this.db.get<{ uid: string }>(sql, id)?.uid;
  }

  /** The UIDs of the studies whose patient ID or accession number contains the text. */
  studiesWithNumberLike(text: string): string[] {
    const sql = `SELECT StudyInstanceUID AS uid FROM studies
      WHERE instr(lower(PatientID || char(10) || AccessionNumber), lower(?)) > 0`;
    return this.db.all<{ uid: string }>(sql, text).map(({ uid }) => uid);
  }

  /** The next instances in path order, for going through a library of any size. */
  instancesAfter(path: string, limit: number): InstanceRecord[] {
    return this.db.all(`${INSTANCES} WHERE path > ? ORDER BY path LIMIT ?`, path, limit);
  }

  /** How many objects of a study are de-identified copies that may still identify. */
  identifyingCount(studyUid: string): number {
    return this.db.get<{ count: number }>(
      `SELECT count(*) AS count FROM studies JOIN series ON series.study = studies.id
       CROSS JOIN instances INDEXED BY instances_identifying ON instances.series = series.id
       WHERE StudyInstanceUID = ? AND identifying <> '' AND identifying <> '?'`,
      studyUid,
    )!.count;
  }

  /** The next of the objects that a migration has flagged to be read again, with at least this urgency. */
  staleInstances(
    urgency: number,
    afterId: number,
    limit: number,
  ): { id: number; path: string; studyUid: string }[] {
    const sql = `SELECT instances.id, path, StudyInstanceUID AS studyUid FROM instances INDEXED BY instances_unplaced
      CROSS JOIN series ON series.id = instances.series CROSS JOIN studies ON studies.id = series.study
      WHERE unplaced AND unplaced >= ? AND instances.id > ? ORDER BY instances.id LIMIT ?`;
    return this.db.all(sql, urgency, afterId, limit);
  }

  /** Clears that flag. Returns whether the object now shows differently. */
  refreshInstance(path: string, description: Description): boolean {
    const { reportRank, replaces, statedPriority } = ranksOf(description);
    const { frames, mark = '' } = description;
    const values = [JSON.stringify(frames), mark, reportRank, replaces, statedPriority, path];
    const same = `SELECT 1 FROM instances WHERE frames = ? AND replace(identifying, '?', '') = ?
      AND reportRank = ? AND replaces = ? AND statedPriority = ? AND path = ?`;
    return this.db.transaction(() => {
      const isChanged = !this.db.get(same, ...values);
      this.db.run(
        `UPDATE instances SET frames = ?, identifying = ?, reportRank = ?, replaces = ?, statedPriority = ?,
           unplaced = 0 WHERE path = ?`,
        ...values,
      );
      const place = isChanged && this.placeOf(path);
      if (place) restateStudy(this.db, place.study);
      return isChanged;
    });
  }

  setTextInDoubt(studyUid: string, isInDoubt: boolean): void {
    this.db.run('UPDATE studies SET textInDoubt = ? WHERE StudyInstanceUID = ?', Number(isInDoubt), studyUid);
  }

  studiesWithUnreadText(): string[] {
    const sql =
      'SELECT StudyInstanceUID AS uid FROM studies WHERE textInDoubt < 0 AND NumberOfStudyRelatedInstances > 0';
    return this.db.all<{ uid: string }>(sql).map(({ uid }) => uid);
  }

  /** Of the newest file, or empty. */
  lastPath(): string {
    return this.db.get<{ path: string | null }>('SELECT max(path) AS path FROM instances')!.path ?? '';
  }

  /** Every file in the folders before this one is indexed. */
  recoveryFolder(): string {
    return this.db.get<{ fromFolder: string }>('SELECT fromFolder FROM recovery')!.fromFolder;
  }

  /** Call this only when the index lacks no file but those still being decided on. */
  advanceRecoveryFolder(): void {
    const last = this.lastPath();
    const folder = last.slice(0, last.lastIndexOf('/'));
    if (folder > this.recoveryFolder()) this.db.run('UPDATE recovery SET fromFolder = ?', folder);
  }

  counts(): { studies: number; instances: number } {
    return this.db.get(
      'SELECT count(*) AS studies, total(NumberOfStudyRelatedInstances) AS instances FROM studies',
    )!;
  }

  lastReceivedAt(): number {
    return this.db.get<{ at: number | null }>('SELECT max(receivedAt) AS at FROM studies')!.at ?? 0;
  }

  isEmpty(): boolean {
    return this.db.get('SELECT 1 FROM studies LIMIT 1') === undefined;
  }

  seriesOf(study: StudyRecord): SeriesRow[] {
    const series = this.db.all<Values<'series'> & { id: number }>(
      'SELECT * FROM series WHERE study = ? ORDER BY SeriesDate, SeriesTime, SeriesInstanceUID',
      study.id,
    );
    const rows = series.map((one): SeriesRow => {
      const instances = this.db.all<Values<'instance'> & { checksum: string; frames: string }>(
        'SELECT SOPInstanceUID, SOPClassUID, InstanceNumber, checksum, frames FROM instances WHERE series = ?',
        one.id,
      );
      return {
        uid: one.SeriesInstanceUID,
        number: toNumber(one.SeriesNumber),
        modality: one.Modality,
        description: one.SeriesDescription || one.ProtocolName,
        date: one.SeriesDate,
        time: one.SeriesTime,
        bodyPart: one.BodyPartExamined,
        instances: instances.map((instance) => ({
          uid: instance.SOPInstanceUID,
          revision: instance.checksum,
          sopClassUid: instance.SOPClassUID,
          instanceNumber: toNumber(instance.InstanceNumber),
          frames: JSON.parse(instance.frames) as FramePlacement[],
        })),
      };
    });
    return rows.sort((a, b) => (a.number ?? Number.MAX_VALUE) - (b.number ?? Number.MAX_VALUE));
  }

  /** What `isOwn` was made here, and does not change when its study was received. */
  add(description: Description, file: StoredFile, receivedAt: number, isOwn = false): void {
    this.db.transaction(() => {
      const study = this.placeStudy(description, receivedAt);
      if (description.textInDoubt) this.setTextInDoubt(description.study.StudyInstanceUID, true);
      const known = this.db.get<{ id: number }>(
        'SELECT id FROM series WHERE SeriesInstanceUID = ?',
        description.series.SeriesInstanceUID,
      );
      const series =
        known?.id ??
        this.db.insert('series', { ...description.series, study, NumberOfSeriesRelatedInstances: 0 });
      const { path, size, checksum } = file;
      const ranks = ranksOf(description);
      this.db.insert('instances', {
        ...description.instance,
        series,
        path,
        size,
        checksum,
        frames: JSON.stringify(description.frames),
        identifying: description.mark ?? '',
        ...ranks,
      });
      if (statesAnything(ranks)) restateStudy(this.db, study);
      this.count(series, study, 1, isOwn ? 0 : receivedAt, receivedAt);
      if (!known) this.summarize(study);
    });
  }

  /** Removes the instance at a path, if there is one, and any series and study that this empties. */
  remove(path: string): void {
    this.db.transaction(() => {
      const place = this.placeOf(path);
      if (!place) return;
      this.db.run('DELETE FROM instances WHERE path = ?', path);
      if (statesAnything(place)) restateStudy(this.db, place.study);
      this.count(place.series, place.study, -1);
      if (
        this.db.run(
          'DELETE FROM series WHERE id = ? AND NumberOfSeriesRelatedInstances = 0',
          place.series,
        ) === 0
      )
        return;
      if (
        this.db.run('DELETE FROM studies WHERE id = ? AND NumberOfStudyRelatedInstances = 0', place.study) ===
        0
      )
        this.summarize(place.study);
    });
  }

  /** Lists a study that has no files here. */
  addEmpty(study: StudyRecord): void {
    this.db.insert('studies', {
      ...Object.fromEntries(indexedKeywords.study.map((keyword) => [keyword, study[keyword]])),
      id: this.freeId(study),
      ModalitiesInStudy: study.ModalitiesInStudy,
      NumberOfStudyRelatedSeries: 0,
      NumberOfStudyRelatedInstances: 0,
      synthetic: study.synthetic,
      receivedAt: study.receivedAt,
      reportRank: study.reportRank ?? 0,
      statedPriority: study.statedPriority ?? 0,
      nameKey: nameKeyOf(study.PatientName),
      searchText: searchTextOf(study, seriesStatedBy(study)),
    });
  }

  removeEmpty(studyUid: string): void {
    const sql = 'DELETE FROM studies WHERE StudyInstanceUID = ? AND NumberOfStudyRelatedInstances = 0';
    this.db.durably(() => this.db.run(sql, studyUid));
  }

  /** For a study whose objects have been corrected. */
  revise(studyUid: string, values: Partial<Values<'study'>>): void {
    const known = this.study(studyUid);
    if (!known) return;
    const next = { ...known, ...values };
    const id =
      next.StudyDate === known.StudyDate && next.StudyTime === known.StudyTime ? known.id : this.freeId(next);
    const assignments = indexedKeywords.study.map((keyword) => `${keyword} = ?`).join();
    this.db.run(
      `UPDATE studies SET ${assignments}, nameKey = ?, id = ? WHERE id = ?`,
      ...indexedKeywords.study.map((keyword) => next[keyword]),
      nameKeyOf(next.PatientName),
      id,
      known.id,
    );
    this.summarize(id);
  }

  reviseSeries(values: Values<'series'>): void {
    const assignments = indexedKeywords.series.map((keyword) => `${keyword} = ?`).join();
    const row = this.db.get<{ study: number }>(
      `UPDATE series SET ${assignments} WHERE SeriesInstanceUID = ? RETURNING study`,
      ...indexedKeywords.series.map((keyword) => values[keyword]),
      values.SeriesInstanceUID,
    );
    if (row) this.summarize(row.study);
  }

  private placeOf(path: string): (StatedRanks & { series: number; study: number }) | undefined {
    const sql = `SELECT series, study, reportRank, statedPriority
      FROM instances JOIN series ON series.id = instances.series WHERE path = ?`;
    return this.db.get(sql, path);
  }

  private count(series: number, study: number, change: number, receivedAt = 0, grownAt = 0): void {
    this.db.run(
      'UPDATE series SET NumberOfSeriesRelatedInstances = NumberOfSeriesRelatedInstances + ? WHERE id = ?',
      change,
      series,
    );
    this.db.run(
      `UPDATE studies SET NumberOfStudyRelatedInstances = NumberOfStudyRelatedInstances + ?,
         receivedAt = max(receivedAt, ?), grownAt = max(grownAt, ?) WHERE id = ?`,
      change,
      Math.floor(receivedAt),
      Math.floor(grownAt),
      study,
    );
  }

  private freeId({ StudyDate, StudyTime }: Values<'study'>): number {
    const first = firstIdAt(StudyDate, StudyTime);
    const sql = 'SELECT max(id) AS id FROM studies WHERE id BETWEEN ? AND ?';
    return (this.db.get<{ id: number | null }>(sql, first, first + IDS_PER_SECOND - 1)!.id ?? first - 1) + 1;
  }

  /** A study takes each attribute from the first of its objects that has a value for it. */
  private placeStudy({ study, series, synthetic }: Description, receivedAt: number): number {
    const known = this.study(study.StudyInstanceUID);
    if (!known) {
      return this.db.insert('studies', {
        ...study,
        id: this.freeId(study),
        ModalitiesInStudy: series.Modality,
        NumberOfStudyRelatedSeries: 1,
        NumberOfStudyRelatedInstances: 0,
        synthetic: Number(synthetic),
        receivedAt: Math.floor(receivedAt),
        nameKey: nameKeyOf(study.PatientName),
        searchText: searchTextOf(study, [series]),
      });
    }
    if (synthetic && !known.synthetic) this.db.run('UPDATE studies SET synthetic = 1 WHERE id = ?', known.id);
    const learnt = indexedKeywords.study.filter((keyword) => !known[keyword] && study[keyword]);
    if (learnt.length === 0) return known.id;

    const merged = { ...known, ...Object.fromEntries(learnt.map((keyword) => [keyword, study[keyword]])) };
    const id = learnt.includes('StudyDate') || learnt.includes('StudyTime') ? this.freeId(merged) : known.id;
    const assignments = learnt.map((keyword) => `${keyword} = ?`).join();
    this.db.run(
      `UPDATE studies SET ${assignments}, nameKey = ?, id = ? WHERE id = ?`,
      ...learnt.map((keyword) => study[keyword]),
      nameKeyOf(merged.PatientName),
      id,
      known.id,
    );
    this.summarize(id);
    return id;
  }

  private summarize(id: number): void {
    const study = this.db.get<StudyRecord & { searchText: string }>(
      'SELECT * FROM studies WHERE id = ?',
      id,
    )!;
    const series = this.db.all<SearchedSeries>(
      'SELECT Modality, BodyPartExamined, SeriesDescription, ProtocolName FROM series WHERE study = ? ORDER BY id',
      id,
    );
    const searched = series.length > 0 ? series : seriesStatedBy(study);
    const modalities = [...new Set(searched.map((one) => one.Modality))].filter(Boolean).sort();
    this.db.run(
      // With another accession number or patient, it may have another order.
      'UPDATE studies SET ModalitiesInStudy = ?, NumberOfStudyRelatedSeries = ?, unranked = 1 WHERE id = ?',
      modalities.join('\\'),
      series.length,
      id,
    );
    const searchText = searchTextOf(study, searched);
    if (searchText !== study.searchText)
      this.db.run('UPDATE studies SET searchText = ? WHERE id = ?', searchText, id);
  }
}
