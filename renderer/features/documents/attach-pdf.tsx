import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { formatPersonName } from '#app/dicom/format';
import { writePdf } from '#app/objects/pdf/pdf';
import { shell } from '../../platform/shell';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { showDialog } from '../../ui/components/Dialog';
import { Tick } from '../../ui/components/Tick';
import { attempt } from '../../ui/components/toast';
import type { ViewerStudy } from '../../viewer/api';
import { formatWhen } from './document-list';
import { saveIn, showSaved } from './studies';

interface Props {
  study: ViewerStudy;
  fileName: string;
  /** The title is undefined for the study's diagnostic report. */
  onAttach(title: string | undefined): void;
  onClose(): void;
}

function AttachDialog({ study: { row }, fileName, onAttach, onClose }: Props): ReactElement {
  const [isReport, setIsReport] = useState(true);
  // File names often hold the patient's name, which must not end up in a series description.
  const [title, setTitle] = useState('');
  const patient = dotted([formatPersonName(row.patientName), row.patientId, formatWhen(row.date, '')]);
  return (
    <ActionDialog
      title="Attach the PDF"
      description={`${fileName} will be added to the study of ${patient}.`}
      action="Attach"
      onAction={() => onAttach(isReport ? undefined : title)}
      className="document-form"
      onClose={onClose}
    >
      <Tick className="document-row" checked={isReport} onChange={setIsReport}>
        It is the study’s diagnostic report
      </Tick>
      {!isReport && (
        <label>
          Title
          <input
            maxLength={64}
            placeholder="Referral"
            value={title}
            onChange={({ target }) => setTitle(target.value)}
          />
        </label>
      )}
    </ActionDialog>
  );
}

export async function attachPdf(tabId: string, study: ViewerStudy): Promise<void> {
  const file = await shell.request('shell.readFile', {
    title: 'Attach a PDF',
    filters: [{ name: 'PDF', extensions: ['pdf'] }],
  });
  if (!file) return;
  const attach = async (title: string | undefined): Promise<void> => {
    const uid = await saveIn(study, (source, destination) =>
      writePdf(source, { bytes: file.bytes, title }, destination),
    );
    if (uid) showSaved(tabId, study.row.uid, uid, 'PDF');
  };
  showDialog((close) => (
    <AttachDialog
      study={study}
      fileName={file.name}
      onClose={close}
      onAttach={(title) => {
        close();
        void attempt('Could not attach the PDF', () => attach(title));
      }}
    />
  ));
}
