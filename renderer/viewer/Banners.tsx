import type { ReactElement } from 'react';
import { formatPersonName } from '#app/dicom/format';
import { doubtfulPatient } from '#app/view/labels';
import { relationOf, type ViewerStudy } from '#app/view/study';
import type { RelatedStudy, StudyRow } from '#app/view/study-row';
import { useLoadingProgress } from '../pixels/frames';
import { Banner } from '../ui/components/Banner';
import { Button } from '../ui/components/Button';
import type { Shortfall } from '../ui/shortfalls';
import { knownShortfalls } from './actions';
import { viewerExtensions } from './extensions';
import { identityOf, useOtherWindows } from './windows';

function shortfallButton(kind: Shortfall['kind'], row: StudyRow): ReactElement | undefined {
  const action = viewerExtensions.shortfallActions
    .map((offer) => offer(kind, row))
    .find((one) => one !== false);
  return action && <Button onClick={() => void action.run()}>{action.label}</Button>;
}

/** `own` is the tab's study; the shortfalls of any other are prefixed with what it is. */
export function ShortfallBanners({ study, own }: { study: ViewerStudy; own: StudyRow }): ReactElement[] {
  useLoadingProgress();
  const prefix = study.row.uid === own.uid ? '' : `${relationOf(study.row, own)}: `;
  return knownShortfalls(study).map(({ kind, text }) => (
    <Banner
      key={kind}
      tone={kind === 'arriving' ? 'info' : 'warning'}
      actions={shortfallButton(kind, study.row)}
    >
      {prefix + text}
    </Banner>
  ));
}

export function DoubtBanner({ related, own }: { related: RelatedStudy; own: StudyRow }): ReactElement {
  return (
    <Banner tone="error">
      These images may be of another patient: {doubtfulPatient(related.study, own)}.
    </Banner>
  );
}

export function OtherPatientBanner({ row }: { row: StudyRow }): ReactElement | false {
  const others = useOtherWindows().flatMap(({ patient }) =>
    patient && patient.identity !== identityOf(row)
      ? [`${formatPersonName(patient.name) || 'No name'}, ID ${patient.id || 'none'}`]
      : [],
  );
  return (
    others.length > 0 && (
      <Banner tone="error">
        Another window shows a different patient: {[...new Set(others)].join('; ')}.
      </Banner>
    )
  );
}
