import { z } from 'zod';
import type { DataSet } from '../../dicom/data-set';
import type { Attributes, Value } from '../../dicom/write-data-set';
import { KeptWindow } from '../kept-window';

/** An object that a document names, with all that its evidence sequences need. */
export const Evidence = z.object({
  studyUid: z.string(),
  seriesUid: z.string(),
  sopClassUid: z.string(),
  uid: z.string(),
  /** Of a multi-frame image only. */
  frame: z.int().min(1).optional(),
  /** Of a key image. */
  window: KeptWindow.optional().catch(undefined),
});
export type Evidence = z.infer<typeof Evidence>;

export function evidenceOf(dataSet: DataSet, frame?: number): Evidence {
  return {
    studyUid: dataSet.string('StudyInstanceUID'),
    seriesUid: dataSet.string('SeriesInstanceUID'),
    sopClassUid: dataSet.string('SOPClassUID'),
    uid: dataSet.string('SOPInstanceUID'),
    frame: (dataSet.number('NumberOfFrames') ?? 1) > 1 ? frame : undefined,
  };
}

/** Another maker's UID must be repeated exactly, even a malformed one. */
export const copied = (value: string): Value => ({ value, copied: true });

export const sopReference = ({ sopClassUid, uid }: Evidence): Attributes => ({
  ReferencedSOPClassUID: copied(sopClassUid),
  ReferencedSOPInstanceUID: copied(uid),
});

function groups(objects: readonly Evidence[], key: 'studyUid' | 'seriesUid' | 'uid'): [string, Evidence[]][] {
  const found = new Map<string, Evidence[]>();
  for (const object of objects) {
    if (!found.has(object[key])) found.set(object[key], []);
    found.get(object[key])!.push(object);
  }
  return [...found];
}

/** The hierarchical reference macro (PS3.3 C.17.2.1), naming each instance once. Undefined for none. */
export function hierarchy(objects: readonly Evidence[]): Attributes[] | undefined {
  if (objects.length === 0) return undefined;
  return groups(objects, 'studyUid').map(([studyUid, inStudy]) => ({
    StudyInstanceUID: copied(studyUid),
    ReferencedSeriesSequence: groups(inStudy, 'seriesUid').map(([seriesUid, inSeries]) => ({
      SeriesInstanceUID: copied(seriesUid),
      ReferencedSOPSequence: groups(inSeries, 'uid').map(([, [first]]) => sopReference(first!)),
    })),
  }));
}

export function readHierarchy(studies: readonly DataSet[]): Evidence[] {
  return studies.flatMap((study) =>
    study.items('ReferencedSeriesSequence').flatMap((series) =>
      series.items('ReferencedSOPSequence').map((instance) => ({
        studyUid: study.string('StudyInstanceUID'),
        seriesUid: series.string('SeriesInstanceUID'),
        sopClassUid: instance.string('ReferencedSOPClassUID'),
        uid: instance.string('ReferencedSOPInstanceUID'),
      })),
    ),
  );
}

export const readEvidence = (document: DataSet): Evidence[] =>
  readHierarchy([
    ...document.items('CurrentRequestedProcedureEvidenceSequence'),
    ...document.items('PertinentOtherEvidenceSequence'),
  ]);
