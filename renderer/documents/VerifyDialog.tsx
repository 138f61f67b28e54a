import { useState, type ReactElement } from 'react';
import type { DataSet } from '#app/dicom/data-set';
import { verifyReport } from '#app/objects/report/report';
import { Button } from '../components/Button';
import { Dialog, showDialog } from '../components/Dialog';
import { attempt } from '../components/toast';
import { saveObjects } from '../objects';
import { transport } from '../transport';
import { showDocument, type ViewerStudy } from '../viewer/api';

interface Verifier {
  name: string;
  organization: string;
}

function VerifyDialog({
  initial,
  onVerify,
  onClose,
}: {
  initial: Verifier;
  onVerify(verifier: Verifier): void;
  onClose(): void;
}): ReactElement {
  const [verifier, setVerifier] = useState(initial);
  const field = (key: keyof Verifier, label: string): ReactElement => (
    <label>
      {label}
      <input
        maxLength={64}
        value={verifier[key]}
        onChange={({ target }) => setVerifier({ ...verifier, [key]: target.value })}
      />
    </label>
  );
  return (
    <Dialog
      title="Verify the report"
      description="This saves a new version, complete and verified in your name. The earlier version is kept."
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            variant="primary"
            disabled={!verifier.name.trim() || !verifier.organization.trim()}
            onClick={() => onVerify(verifier)}
          >
            Verify
          </Button>
        </>
      }
    >
      <div className="document-form">
        {field('name', 'Name, as Family^Given')}
        {field('organization', 'Organization')}
      </div>
    </Dialog>
  );
}

export async function askToVerify(tabId: string, { row }: ViewerStudy, report: DataSet): Promise<void> {
  const { user, institution } = await transport.request('objects.authorship', {});
  const verify = async (verifier: Verifier): Promise<void> => {
    const [uid] = (await saveObjects(row, (making) => [verifyReport(report, verifier, making)])) ?? [];
    if (uid) showDocument(tabId, row.uid, uid);
  };
  showDialog((close) => (
    <VerifyDialog
      initial={{ name: user, organization: institution || row.institution }}
      onClose={close}
      onVerify={(verifier) => {
        close();
        void attempt('Could not verify the report', () => verify(verifier));
      }}
    />
  ));
}
