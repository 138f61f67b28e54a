import type { FilmCell } from '#app/contract/print/film';
import { markedUids, resultFor } from '#app/objects/cad/marks';
import type { StudyRow } from '#app/view/study-row';
import { originOf } from '#app/volume/image-name';
import { useNavigation } from '../../../ui/navigation';
import { readObject } from '../../../ui/objects';
import { studiesOf } from '../../../viewer/api';
import { cadReports, useCad } from '../../cad';

/** Gives each cell a copy of its CAD marks, if the viewer is on show with its marks on. */
export async function withShownCad({ source, uid }: StudyRow, cells: FilmCell[]): Promise<FilmCell[]> {
  const { activeTab } = useNavigation.getState();
  const choice = activeTab === null ? undefined : useCad.getState()[activeTab];
  const study = choice?.shown && studiesOf(activeTab!)[uid];
  if (!study) return cells;
  const loaded = await cadReports.load(study);
  if (loaded.length === 0) return cells;
  const reports = loaded.flatMap(({ value }) => value ?? []);
  const unread = reports.length < loaded.length && 'CAD results cannot be read';
  const stored = new Set(study.stacks.flatMap(({ images }) => images.map((image) => image.uid)));
  const marked = new Map<string, string[]>();
  for (const name of new Set(cells.map(({ view }) => originOf(view.image))))
    if (stored.has(name)) marked.set(name, markedUids(await readObject({ source, uid: name })));
  return cells.map((cell) => {
    const { image } = cell.view;
    const result = resultFor(reports, marked.get(originOf(image)) ?? [], image.frame, choice.operatingPoint);
    const findings = result.findings.map(({ kind, centre, outline }) => ({ kind, centre, outline }));
    const status = [reports.length > 0 && result.status, unread].filter(Boolean).join(' · ');
    return { ...cell, cad: { findings, status } };
  });
}
