import { Download, UserCheck } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ImportReport } from '#app/contract/library';
import type { StudyRef } from '#app/view/study-row';
import { transport } from '../../../platform/transport';
import { Button } from '../../../ui/components/Button';
import { showDialog } from '../../../ui/components/Dialog';
import { attempt } from '../../../ui/components/toast';
import { reportImport } from '../../../ui/import-report';
import { inOpenedFiles } from '../../../worklist/extensions';
import { ImportDialog } from './ImportDialog';
import { differ } from './patient-plan';

type Studies = readonly Pick<StudyRef, 'uid'>[];

/** Without `rows` it offers the whole source. */
export async function askToImport(source: string, rows?: Studies): Promise<void> {
  const studies = await attempt('Could not list the studies', () =>
    transport.request('sources.contents', { source, uids: rows?.map(({ uid }) => uid) }),
  );
  if (studies) showDialog((close) => <ImportDialog source={source} studies={studies} onClose={close} />);
}

/** Imports at once, unless the DICOMDIR and the files disagree about a patient: then it asks, and has no report. */
export function importStudies(source: string, rows?: Studies): Promise<ImportReport | undefined> {
  const selection = { source, uids: rows?.map(({ uid }) => uid) };
  return attempt('Could not import', async () => {
    if (differ(await transport.request('sources.review', selection)))
      return void (await askToImport(source, rows));
    const report = await transport.request('sources.import', selection);
    reportImport(report);
    return report;
  });
}

export const importActions = inOpenedFiles((rows, { source }) => [
  { label: 'Import', icon: Download, run: () => void importStudies(source, rows) },
  { label: 'Import or forward…', icon: UserCheck, run: () => askToImport(source, rows) },
]);

export function ImportButtons({ source }: { source: string }): ReactElement {
  return (
    <>
      <Button variant="quiet" onClick={() => void askToImport(source)}>
        Choose what to import…
      </Button>
      <Button icon={Download} onClick={() => void importStudies(source)}>
        Import all
      </Button>
    </>
  );
}
