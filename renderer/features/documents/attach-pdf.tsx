import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { formatPersonName } from '#app/dicom/format';
import { writePdf } from '#app/objects/pdf/pdf';
import { shell } from '../../platform/shell';
import { Button } from '../../ui/components/Button';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import { attempt } from '../../ui/components/toast';
import type { ViewerStudy } from '../../viewer/api';
import { formatWhen } from './document-list';
import { saveIn, showSaved } from './studies';

interface Props {
  study: ViewerStudy;
  fileName: string;
  /** With no title for the diagnostic report. */
  onAttach(title: string | undefined): void;
  onClose(): void;
}

function AttachDialog({ study: { row }, fileName, onAttach, onClose }: Props): ReactElement {
  const [isReport, setIsReport] = useState(true);
  // File names often hold the patient's name, which must not end up in a series description.
  const [title, setTitle] = useState('');
  const patient = dotted([formatPersonName(row.patientName), row.patientId, formatWhen(row.date, '')]);
  return (
    <Dialog
      title="Attach the PDF"
      description={`${fileName} will be added to the study of ${patient}.`}
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" onClick={() => onAttach(isReport ? undefined : title)}>
            Attach
          </Button>
        </>
      }
    >
      <div className="document-form">
        <label className="document-row">
          <input type="checkbox" checked={isReport} onChange={({ target }) => setIsReport(target.checked)} />
          It is the study’s diagnostic report
        </label>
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
      </div>
    </Dialog>
  );
}

export async function attachPdf(tabId: string, study: ViewerStudy): Promise<void> {
  const file = await shell.request('shell.readFile', {
    title: 'Attach a PDF',
    filters: [{ name: 'PDF', extensions: ['pdf'] }],
  });
  if (!file) return;
  const attach = async (title: string | undefined): Promise<void> => {
    const uid = await saveIn(study, (source, making) =>
      writePdf(source, { bytes: file.bytes, title }, making),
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
