import { isReportable } from '#app/objects/measurement-report/write';
import { quotesOf, type MeasuredStudy, type Quote } from '#app/objects/report/measurement-lines';
import type { Evidence } from '#app/objects/sr/references';
import { relationOf, tileOf } from '#app/view/study';
import { isDerived } from '#app/volume/image-name';
import { studiesOf, type ViewerStudy } from '../../../viewer/api';
import { viewerExtensions } from '../../../viewer/extensions';
import { evidenceIn } from '../../../viewer/instances';
import { identityOf } from '../../../viewer/windows';
import { measuredMarkups } from '../../markup';

const measuredOn = async (study: ViewerStudy): Promise<MeasuredStudy> => ({
  date: study.row.date,
  measured: (await measuredMarkups(study)).filter(isReportable),
});

export const distinctImages = (images: readonly Evidence[]): Evidence[] => [
  ...new Map(images.map((image) => [`${image.uid} ${image.frame}`, image])).values(),
];

/** What a report can say of the measurements on the patient's studies in the tab, and the study's own images that have one. */
export async function readMeasurements(
  tabId: string,
  own: ViewerStudy,
): Promise<{ quotes: Record<string, Quote>; images: Evidence[] }> {
  const others = Object.values(studiesOf(tabId))
    .filter(({ row }) => row.uid !== own.row.uid && identityOf(row) === identityOf(own.row))
    .sort((a, b) => (b.row.date + b.row.time).localeCompare(a.row.date + a.row.time));
  const isPrior = ({ row }: ViewerStudy): boolean => relationOf(row, own.row) === 'Prior';
  const current = await measuredOn(own);
  const priors = await Promise.all(others.filter(isPrior).map(measuredOn));
  const rest = await Promise.all(others.filter((one) => !isPrior(one)).map(measuredOn));
  const more = await Promise.all(viewerExtensions.quoteSources.map((source) => source(tabId, own)));
  const covered = more.flatMap(({ covers = [] }) => covers);
  const plain = ({ date, measured }: MeasuredStudy): MeasuredStudy => ({
    date,
    measured: measured.filter(({ markup }) => !covered.includes(markup.id)),
  });
  return {
    quotes: Object.fromEntries([
      ...more.flatMap(({ quotes }) => Object.entries(quotes)),
      ...Object.entries(quotesOf(plain(current), priors.map(plain), rest.map(plain))),
      ...covered.map((id): [string, Quote] => [id, { line: '', value: '' }]),
    ]),
    // A reference can name neither a reformat nor one slice of a mosaic.
    images: current.measured.flatMap(({ markup: { image, window } }) =>
      isDerived(image) || tileOf(own, image) ? [] : { ...evidenceIn(own, image), window },
    ),
  };
}
