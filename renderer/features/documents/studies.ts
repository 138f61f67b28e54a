import { useEffect } from 'react';
import type { ReportBasis } from '#app/contract/study-requests';
import type { DataSet } from '#app/dicom/data-set';
import { findStorageClass } from '#app/dicom/sop-classes';
import type { Attributes } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import type { Reference } from '#app/objects/sr/read';
import type { DocumentContext } from '#app/objects/sr/write';
import { placeOf } from '#app/view/study';
import { transport } from '../../platform/transport';
import { toast } from '../../ui/components/toast';
import { prepareToSave, readObject } from '../../ui/objects';
import {
  ownStudyOf,
  showDocument,
  showImage,
  studiesOf,
  useStudies,
  type ViewerStudy,
} from '../../viewer/api';
import { locate, type Located } from '../../viewer/instances';
import { setGrid } from '../../viewer/arranging';
import { restoreWindow } from '../../viewer/kept-window';
import { activate, putStudy, tabState } from '../../viewer/store';
import { chooseState } from '../states';

export function useOwnStudy(tabId: string): ViewerStudy | undefined {
  useStudies(tabId);
  return ownStudyOf(tabId);
}

/** Loads into the tab those of the named studies that are the patient's. */
export async function loadStudies(tabId: string, uids: readonly string[]): Promise<void> {
  const own = ownStudyOf(tabId)?.row;
  const missing = uids.filter((uid) => !studiesOf(tabId)[uid]);
  if (!own || missing.length === 0) return;
  for (const { study, match } of await transport.request('studies.related', {
    source: own.source,
    uid: own.uid,
  })) {
    if (match !== 'same' || !missing.includes(study.uid)) continue;
    const detail = await transport.request('studies.get', { source: study.source, uid: study.uid });
    if (ownStudyOf(tabId)) putStudy(tabId, own.uid, study.uid, detail);
  }
}

/** The tab's studies, its own first, with any that `evidence` names. */
export function useStudiesFor(tabId: string, evidence: readonly { studyUid: string }[]): ViewerStudy[] {
  const wanted = [...new Set(evidence.map(({ studyUid }) => studyUid))].join('\\');
  // A study that cannot be loaded shows as absent.
  useEffect(
    () => void (wanted && loadStudies(tabId, wanted.split('\\')).catch(() => undefined)),
    [tabId, wanted],
  );
  const own = ownStudyOf(tabId);
  return Object.values(useStudies(tabId)).sort((a, b) => Number(b === own) - Number(a === own));
}

/** `Series 3, image 12`, as the viewer numbers it. Undefined for a frame that is not there. */
export function imageLabel({ study, series, instance }: Located, frame = 1): string | undefined {
  const place = placeOf(study, { uid: instance.uid, frame });
  const name = series.number === null ? series.modality : `Series ${series.number}`;
  return place && [name, place.stack.label, `image ${place.index + 1}`].filter(Boolean).join(', ');
}

/** The object that a new one takes its patient and study from. */
export function readSource(study: ViewerStudy): Promise<DataSet> {
  const uid = study.stacks[0]?.images[0]?.uid ?? study.others[0]!.instances[0]!.uid;
  return readObject({ source: study.row.source, uid });
}

/** Stores one new object in the study. Undefined if the user backs out. */
export async function saveIn(
  study: ViewerStudy,
  build: (source: DataSet, destination: DocumentContext) => Attributes,
  report?: ReportBasis,
): Promise<string | undefined> {
  const [source, destination] = await Promise.all([readSource(study), prepareToSave(study.row)]);
  if (!destination) return undefined;
  return (
    await transport.request('objects.store', { files: [encodeFile(build(source, destination))], report })
  )[0];
}

/** Moves to another viewport, making one if need be, so that the document stays in sight. */
function activateOtherViewport(tabId: string): void {
  const { cells, active } = tabState(tabId);
  if (!cells[active]?.document) return;
  if (cells.length === 1) setGrid(tabId, ownStudyOf(tabId)!.row.uid, { rows: 1, columns: 2 });
  const cell = tabState(tabId).cells.findIndex(({ document }) => !document);
  if (cell >= 0) activate({ tabId, cell });
}

/** Shows a document that was just saved, but never in place of an image. `replaced` is its earlier version. */
export function showSaved(
  tabId: string,
  studyUid: string,
  uid: string,
  what: string,
  replaced?: string,
): void {
  const { cells } = tabState(tabId);
  const own = ownStudyOf(tabId);
  if (!own) return;
  const spare = [
    cells.findIndex(({ document }) => document && document.uid === replaced),
    cells.findIndex(({ view, document }) => !view && !document),
    cells.findIndex(({ view }) => !view),
  ].find((cell) => cell >= 0);
  if (spare === undefined && cells.length > 1)
    return toast(`Saved the ${what}.`, {
      action: { label: 'Show', run: () => showDocument(tabId, studyUid, uid) },
    });
  if (spare === undefined) setGrid(tabId, own.row.uid, { rows: 1, columns: 2 });
  showDocument(tabId, studyUid, uid, spare ?? 1);
}

export async function follow(tabId: string, { uid, frames, stateUid, window }: Reference): Promise<void> {
  const studies = Object.values(studiesOf(tabId));
  const found = locate(studies, uid);
  if (!found) return;
  const studyUid = found.study.row.uid;
  activateOtherViewport(tabId);
  if (findStorageClass(found.instance.sopClassUid)?.kind === 'presentation-state')
    return chooseState(tabId, found.study, uid);
  if (found.instance.frames.length === 0) return showDocument(tabId, studyUid, uid);
  const state = stateUid ? locate(studies, stateUid) : undefined;
  if (stateUid && !state)
    toast('The presentation state that it names is not here, so the image is shown without it.', {
      tone: 'warning',
    });
  const image = { uid, frame: frames[0] ?? 1 };
  if (showImage(tabId, studyUid, image)) restoreWindow(tabId, window);
  if (!state) return;
  await chooseState(tabId, state.study, stateUid);
  showImage(tabId, studyUid, image);
}
