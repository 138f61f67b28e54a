import { layOutStudy } from '#app/view/study';
import type { StudyRow } from '#app/view/study-row';
import { transport } from '../platform/transport';
import { patientLabel } from '../ui/labels';
import { shortfallsOf } from '../ui/shortfalls';

/** A sentence for each way in which these studies may be incomplete now. */
export async function shortfallsIn(rows: readonly StudyRow[]): Promise<string[]> {
  const details = await Promise.all(
    rows.map(({ source, uid }) => transport.request('studies.get', { source, uid })),
  );
  return details.flatMap((detail) =>
    detail
      ? shortfallsOf(layOutStudy(detail), () => false).map(
          ({ text }) => `${patientLabel(detail.study)}: ${text}`,
        )
      : [],
  );
}
