import { Import } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import { formatPersonName } from '#app/dicom/format';
import { doubtfulPatient } from '#app/view/labels';
import { relationOf, type ViewerStudy } from '#app/view/study';
import type { RelatedStudy, StudyRow } from '#app/view/study-row';
import { Banner } from '../components/Banner';
import { Button } from '../components/Button';
import { openStudy, showScreen } from '../navigation';
import { canRetrieveAgain, retrieveAgain } from '../nodes/retrieve';
import { recall } from '../rules/actions';
import { studyChanged, useRequest } from '../transport';
import { importStudy, knownShortfalls } from './actions';
import { useLoadingProgress } from './frames';
import { identityOf, useOtherWindows } from './windows';

export function ImportBanner({ study: { row, stacks, others } }: { study: ViewerStudy }): ReactElement {
  const [state, setState] = useState<'outside' | 'importing' | 'imported'>('outside');
  const start = (): void => {
    setState('importing');
    void importStudy(row).then((whole) => setState(whole ? 'imported' : 'outside'));
  };
  const stored = useRequest('studies.get', { source: LIBRARY, uid: row.uid }, [
    studyChanged({ source: LIBRARY, uid: row.uid }),
  ]).data;
  const known = new Set(stored?.series.flatMap(({ instances }) => instances.map(({ uid }) => uid)));
  const allKnown = [...stacks.map(({ series }) => series), ...others].every(({ instances }) =>
    instances.every(({ uid }) => known.has(uid)),
  );
  if (
    state === 'imported' ||
    (state === 'outside' && allKnown && stored?.study.patientId === row.patientId)
  ) {
    const open = (
      <Button onClick={() => openStudy({ source: LIBRARY, uid: row.uid.replace(/#\d+$/, '') })}>
        Open the library’s copy
      </Button>
    );
    return <Banner actions={open}>The library has this study. This tab shows the opened files.</Banner>;
  }
  const action = (
    <Button icon={Import} disabled={state === 'importing'} onClick={start}>
      {state === 'importing' ? 'Importing…' : 'Import'}
    </Button>
  );
  return <Banner actions={action}>Viewing opened files. They are not imported into the library.</Banner>;
}

/** `own` is the tab's study; the shortfalls of any other are prefixed with what it is. */
export function ShortfallBanners({ study, own }: { study: ViewerStudy; own: StudyRow }): ReactElement[] {
  useLoadingProgress();
  const prefix = study.row.uid === own.uid ? '' : `${relationOf(study.row, own)}: `;
  return knownShortfalls(study).map(({ kind, text }) => (
    <Banner
      key={kind}
      tone={kind === 'arriving' ? 'info' : 'warning'}
      actions={
        kind === 'held' ? (
          <Button onClick={() => showScreen('held')}>Review</Button>
        ) : kind === 'purged' ? (
          <Button onClick={() => void recall([study.row.uid])}>Recall</Button>
        ) : (
          kind === 'fault' &&
          canRetrieveAgain(study.row) && (
            <Button onClick={() => void retrieveAgain(study.row)}>Retrieve again</Button>
          )
        )
      }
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
