import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import type { BinEntry } from '#app/contract/library';
import { renameFileSync } from '#native/files/rename';
import { openDicomFile } from '../base/files/dicom-file';
import { makeFolder, syncFile, syncFolder, writeJsonDurably } from '../base/files/durable';
import { amendState, oweCorrected, type Amendment } from './amendment';
import { DONE, PENDING, placeInBin, type BinLabel } from './bin-index';
import type { StoredFile } from './catalog';
import type { LibraryContext } from './context';
import { describe, type Description, type Values } from './description';
import { patientValuesOf, toPatient } from './patients';
import { reconcilePurged } from './purged';
import { noteOwner } from './study-owner';

/** Kept beside the binned files: first as the journal of the exchange, then as the bin's label. */
export interface ExchangeRecord extends BinLabel {
  add: (StoredFile & { from: string })[];
  amendment?: Amendment | undefined;
}

export interface Exchange {
  reason: BinEntry['reason'];
  /** Labels the bin entry. */
  study: Values<'study'>;
  /** Indexed or held files, to go to the bin. */
  remove: readonly string[];
  /** Staged or undecided files, which belong to the exchange from this call on, whether or not it succeeds. */
  add?: readonly StoredFile[];
  /** Exchanges with the same ID show as one entry in the bin. */
  entryId?: string;
  amendment?: Amendment | undefined;
  /** For `isRecorded`. */
  id?: string;
}

async function complete(
  context: LibraryContext,
  folder: string,
  { entry, studyUid, remove, add, amendment }: ExchangeRecord,
): Promise<void> {
  const { reason } = entry;
  const { store, catalog } = context;
  await store.move(add.map(({ from, path }) => ({ from, to: path })));
  const added: [Description, StoredFile][] = [];
  for (const file of add) {
    using opened = await openDicomFile(store.absolute(file.path));
    added.push([describe(opened), file]);
  }
  // The state comes first, so that a corrected object never shows as committed.
  const rewritten = reason === 'corrected' ? added.map(([{ instance }]) => instance.SOPInstanceUID) : [];
  if (amendment || rewritten.length > 0) amendState(context, folder, amendment ?? {}, rewritten);
  const studies = new Map(added.map(([{ study }]) => [study.StudyInstanceUID, study]));
  if (reason === 'corrected') oweCorrected(context, studies.keys());
  const arrivals = new Map(
    [...studies.keys()].map((uid) => [
      uid,
      reason === 'corrected' ? catalog.study(uid)?.receivedAt : undefined,
    ]),
  );
  noteOwner(context, studyUid);
  catalog.db.durably(() => {
    for (const path of remove) {
      catalog.remove(path);
      catalog.db.run('DELETE FROM held WHERE path = ?', path);
    }
    for (const [description, file] of added) {
      const receivedAt = arrivals.get(description.study.StudyInstanceUID) ?? Date.now();
      if (!catalog.instance(description.instance.SOPInstanceUID)) catalog.add(description, file, receivedAt);
    }
    if (amendment) for (const [uid, values] of amendment.studies ?? []) catalog.revise(uid, values);
    else if (reason === 'corrected')
      for (const [uid, study] of studies) catalog.revise(uid, patientValuesOf(study));
    if (amendment?.series) catalog.reviseSeries(amendment.series);
  });
  context.state.seriesSizes.recount(catalog, [studyUid, ...studies.keys()]);
  reconcilePurged(context, studyUid);
  if (catalog.study(studyUid)) context.state.clearOwner(studyUid);
  for (const uid of [...studies.keys(), ...(amendment?.studies ?? []).map(([one]) => one)]) {
    const study = catalog.study(uid);
    if (!study) continue;
    context.state.copies.revise(study);
    context.state.clearOwner(uid);
  }
  store.bin.expect(folder, remove);
  await store.move(remove.map((from, i) => ({ from, to: placeInBin(folder, from, i) })));
  renameFileSync(store.absolute(`${folder}/${PENDING}`), store.absolute(`${folder}/${DONE}`));
  store.bin.add(folder, { entry, studyUid, remove });
  await syncFolder(store.absolute(folder));
  context.observer.binChanged();
}

/** Moves files to the bin and puts others in their place: all of it or none, even across a crash. Returns the bin entry's ID. */
export async function exchange(
  context: LibraryContext,
  { reason, study, remove, add = [], entryId, amendment, id = randomUUID() }: Exchange,
): Promise<string> {
  const { store } = context;
  const folder = `bin/${id}`;
  const entry = {
    ...toPatient(study),
    id: entryId ?? id,
    reason,
    description: study.StudyDescription,
    date: study.StudyDate,
    count: remove.length,
    binnedAt: Date.now(),
  };
  const record: ExchangeRecord = {
    entry,
    studyUid: study.StudyInstanceUID,
    remove: [...remove],
    add: [],
    amendment,
  };
  try {
    for (const file of add) {
      const staged = !store.undecided.has(file.path);
      if (staged) await syncFile(store.absolute(file.path));
      record.add.push({
        ...file,
        from: file.path,
        path: staged ? await store.allocate(file.checksum) : file.path,
      });
    }
    if (add.length > 0) await syncFolder(store.absolute('incoming'));
    await makeFolder(store.absolute(folder));
    context.hasPendingExchange = true;
    await writeJsonDurably(store.absolute(`${folder}/${PENDING}`), record);
  } catch (error) {
    if (!existsSync(store.absolute(`${folder}/${PENDING}`))) add.forEach((file) => store.discard(file.path));
    throw error;
  }
  await complete(context, folder, record);
  context.hasPendingExchange = false;
  return entry.id;
}

/** Whether an exchange that failed got far enough that it will be carried through. */
export function isRecorded({ store }: LibraryContext, id: string): boolean {
  return [PENDING, DONE].some((name) => existsSync(store.absolute(`bin/${id}/${name}`)));
}

/** Carries through any exchange that was recorded but cut short. */
export async function completePendingExchanges(context: LibraryContext): Promise<void> {
  const { store } = context;
  for (const entry of readdirSync(store.absolute('bin'), { withFileTypes: true })) {
    const folder = `bin/${entry.name}`;
    if (!entry.isDirectory() || existsSync(store.absolute(`${folder}/${DONE}`))) continue;
    const journal = store.absolute(`${folder}/${PENDING}`);
    if (existsSync(journal)) {
      const record = JSON.parse(readFileSync(journal, 'utf8')) as ExchangeRecord;
      // Only outside interference can take an added file away. What it was to replace still goes no further than the bin.
      const add = record.add.filter(
        ({ from, path }) => existsSync(store.absolute(from)) || existsSync(store.absolute(path)),
      );
      await complete(context, folder, { ...record, add });
      context.observer.studyChanged();
      context.observer.heldChanged();
      context.observer.correctionsDue?.();
    } else if (!readdirSync(store.absolute(folder)).some((name) => name.endsWith('.dcm'))) {
      rmSync(store.absolute(folder), { recursive: true });
    }
  }
  context.hasPendingExchange = false;
}
