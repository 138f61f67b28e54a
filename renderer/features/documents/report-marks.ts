import { useEffect, useState } from 'react';
import { create } from 'zustand';
import { marksOf, type Mark } from '#app/objects/sr/marks';
import { readReport, type StructuredReport } from '#app/objects/sr/read';
import { readEvidence } from '#app/objects/sr/references';
import { bestImageIn } from '#app/view/report-marks';
import { placementOf } from '#app/view/space';
import { nameOf } from '#app/volume/image-name';
import { useNavigation } from '../../ui/navigation';
import { readObject } from '../../ui/objects';
import { useStudies, type ViewerStudy } from '../../viewer/api';
import { locate } from '../../viewer/instances';
import { cellOf, changeView, placeAt, tabState } from '../../viewer/store';
import { useMarkupStore } from '../markup';
import { documentsOf } from './document-list';
import { follow } from './studies';

/**
 * The classes whose marks show unasked. Text and dose reports have none, and those of CAD wait until the reader asks,
 * so as not to lead the first reading.
 */
const SHOWN_UNASKED = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.88\.(22|33|34|35|72)$/;

export interface ReportMarks {
  marks: Mark[];
  /** The report's own study and those that it cites. Another may share their frame of reference, but not their anatomy. */
  studyUids: string[];
}

const byRevision = new Map<string, Promise<ReportMarks>>();
const MOST_REMEMBERED = 200;

async function readMarks(source: string, uid: string, studyUid: string): Promise<ReportMarks> {
  const dataSet = await readObject({ source, uid });
  return {
    marks: marksOf(readReport(dataSet)),
    studyUids: [studyUid, ...readEvidence(dataSet).map((one) => one.studyUid)],
  };
}

/** Of the study's reports that no later version replaces. One that cannot be read says so where it is listed. */
async function marksIn(study: ViewerStudy): Promise<ReportMarks[]> {
  const { source, uid: studyUid } = study.row;
  const reports = study.others
    .flatMap(({ instances }) => instances)
    .filter((one) => SHOWN_UNASKED.test(one.sopClassUid));
  if (reports.length === 0) return [];
  const replaced = new Set((await documentsOf(study)).flatMap(({ replaces }) => replaces));
  const found: ReportMarks[] = [];
  for (const { uid, revision } of reports.filter((one) => !replaced.has(one.uid))) {
    const key = [source, uid, revision].join(' ');
    if (byRevision.size >= MOST_REMEMBERED) byRevision.clear();
    if (!byRevision.has(key)) byRevision.set(key, readMarks(source, uid, studyUid));
    await byRevision.get(key)!.then(
      (marks) => found.push(marks),
      () => byRevision.delete(key),
    );
  }
  return found;
}

const byStudy = new WeakMap<ViewerStudy, Promise<ReportMarks[]>>();
const NONE: ReportMarks[] = [];

/** Of all the tab's studies, since a report may point into a prior. */
export function useReportMarks(tabId: string): ReportMarks[] {
  const studies = useStudies(tabId);
  const [found, setFound] = useState(NONE);
  useEffect(() => {
    let live = true;
    const lists = Object.values(studies).map((study) => {
      if (!byStudy.has(study))
        byStudy.set(
          study,
          marksIn(study).catch(() => NONE),
        );
      return byStudy.get(study)!;
    });
    void Promise.all(lists).then((all) => {
      const marked = all.flat().filter(({ marks }) => marks.length > 0);
      if (live) setFound(marked.length > 0 ? marked : NONE);
    });
    return () => void (live = false);
  }, [studies]);
  return found;
}

/** The mark that was last clicked in a report. It shows whatever the report's class or version. */
export const useChosenMark = create<{ tabId?: string; mark?: Mark; studyUid?: string }>(() => ({}));

useNavigation.subscribe(({ tabs }) => {
  const { tabId } = useChosenMark.getState();
  if (tabId && !tabs.some(({ id }) => id === tabId)) useChosenMark.setState({}, true);
});

const byItem = new WeakMap<StructuredReport, Map<string, Mark>>();

export function markOfItem(report: StructuredReport, id: string): Mark | undefined {
  if (!byItem.has(report))
    byItem.set(
      report,
      new Map(marksOf(report).flatMap((mark) => mark.items.map((item) => [item, mark] as const))),
    );
  return byItem.get(report)!.get(id);
}

/** The stored image to open for a mark. In the patient, that is one that the report cites, and that it lies flat in. */
function imageFor(
  studies: readonly ViewerStudy[],
  report: StructuredReport,
  mark: Mark,
): { uid: string; frames: number[] } | undefined {
  if (!mark.frameOfReference) return mark.images.find(({ uid }) => locate(studies, uid));
  const cited = new Set([...report.items.values()].map(({ reference }) => reference?.uid));
  const [best] = studies
    .flatMap(({ stacks }) => stacks)
    .flatMap((stack) => {
      const found = bestImageIn(stack, mark);
      if (!found) return [];
      const isCited = stack.images.some(({ uid }) => cited.has(uid));
      const locates = placementOf(found).localizer === true;
      return [
        { ...stack.images[found.index]!, rank: 2 * Number(isCited) + found.share - 4 * Number(locates) },
      ];
    })
    .sort((a, b) => b.rank - a.rank);
  return best && { uid: best.uid, frames: [best.frame] };
}

/** `studies` are the report's own and those that it cites. */
export async function goToMark(
  tabId: string,
  studies: readonly ViewerStudy[],
  report: StructuredReport,
  mark: Mark,
): Promise<void> {
  const image = imageFor(studies, report, mark);
  if (!image) throw new Error(mark.frameOfReference ? 'No image here cuts it.' : 'Its image is not here.');
  const studyUid = locate(studies, image.uid)!.study.row.uid;
  useChosenMark.setState({ tabId, mark, studyUid });
  useMarkupStore.setState({ hidden: false });
  let isShown = false;
  for (const cell of mark.frameOfReference ? tabState(tabId).cells.keys() : []) {
    const stack = cellOf({ tabId, cell }).view?.studyUid === studyUid && placeAt({ tabId, cell })?.stack;
    const found = stack && bestImageIn(stack, mark);
    if (!found) continue;
    changeView({ tabId, cell }, { image: nameOf(stack.images[found.index]!) });
    isShown ||= (stack.derived?.base ?? stack).series === locate(studies, image.uid)!.series;
  }
  if (!isShown) await follow(tabId, { sopClassUid: '', stateUid: '', ...image });
}
