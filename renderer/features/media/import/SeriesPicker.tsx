import { Fragment, type ReactElement } from 'react';
import type { ListedStudy } from '#app/contract/importing';
import { studyLabel } from '../../../ui/labels';
import { seriesLabel } from '../../../worklist/ListedSeriesStrip';
import { ObjectsTick } from '../../transfer';

interface Props {
  studies: readonly ListedStudy[];
  /** Series UIDs. */
  picked: ReadonlySet<string>;
  onPick(uids: string[], picked: boolean): void;
}

export function SeriesPicker({ studies, ...props }: Props): ReactElement {
  return (
    <ul className="picker" aria-label="Studies and series">
      {studies.map(({ study, series }) => (
        <Fragment key={study.uid}>
          <li className="picker-line" title={studyLabel(study)}>
            <ObjectsTick uids={series.map(({ uid }) => uid)} label={studyLabel(study)} {...props} />
          </li>
          {series.map((one) => (
            <li key={one.uid} className="picker-line series-line">
              <ObjectsTick uids={[one.uid]} label={seriesLabel(one)} {...props} />
            </li>
          ))}
        </Fragment>
      ))}
    </ul>
  );
}
