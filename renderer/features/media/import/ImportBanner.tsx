import { Import } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import type { ViewerStudy } from '#app/view/study';
import type { StudyRef } from '#app/view/study-row';
import { studyChanged, useRequest } from '../../../platform/transport';
import { Banner } from '../../../ui/components/Banner';
import { Button } from '../../../ui/components/Button';
import { openStudy } from '../../../ui/navigation';
import type { BannerProps } from '../../../viewer/extensions';
import { importStudies } from './actions';

function OpenedFilesBanner({ study: { row, stacks, others } }: { study: ViewerStudy }): ReactElement {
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

/** Whether all of the study is now in the library. */
async function importStudy({ source, uid }: StudyRef): Promise<boolean> {
  const report = await importStudies(source, [{ uid }]);
  return report?.held.length === 0 && !report.skipped.some(({ failure }) => failure);
}

export const ImportBanner = ({ study }: BannerProps): ReactElement | false =>
  study.row.source !== LIBRARY && <OpenedFilesBanner study={study} />;
