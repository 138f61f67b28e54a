import { useState, type ReactElement } from 'react';
import type { DataSet } from '#app/dicom/data-set';
import { typedFault } from '#app/dicom/editable';
import { verifyReport } from '#app/objects/report/report';
import { cleanLine } from '#app/objects/sr/write';
import { useStanding } from '../../platform/access';
import { transport } from '../../platform/transport';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { showDialog } from '../../ui/components/Dialog';
import { NameInput } from '../../ui/components/NameInput';
import { attempt } from '../../ui/components/toast';
import { saveObjects } from '../../ui/objects';
import type { ViewerStudy } from '../../viewer/api';
import { signMarkups } from '../markup';
import { showSaved } from './studies';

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
  const signedIn = useStanding(({ account }) => account !== null);
  const fault = verifier.name === initial.name ? undefined : typedFault('PatientName', verifier.name);
  return (
    <ActionDialog
      title="Verify the report"
      description="This saves a new version, complete and verified in your name. The earlier version is kept."
      action="Verify"
      disabled={!!fault || !verifier.name.trim() || !verifier.organization.trim()}
      problem={fault ?? ''}
      isForm
      className="document-form"
      onAction={() => onVerify(verifier)}
      onClose={onClose}
    >
      <label htmlFor="verifier-name">Name</label>
      <NameInput
        id="verifier-name"
        readOnly={signedIn}
        value={verifier.name}
        onChange={(name) => setVerifier({ ...verifier, name })}
      />
      <label>
        Organization (required)
        <input
          required
          dir="auto"
          maxLength={64}
          value={verifier.organization}
          onChange={({ target }) => setVerifier({ ...verifier, organization: target.value })}
        />
      </label>
    </ActionDialog>
  );
}

/** What the reader had to type fills the settings that are empty, so that it is not asked for again. */
async function remember(typed: Verifier, offered: Verifier): Promise<void> {
  const { reader } = await transport.request('settings.get', {});
  const values = {
    ...(!reader.name && typed.name !== offered.name && { 'reader.name': cleanLine(typed.name) }),
    ...(!reader.institution &&
      typed.organization !== offered.organization && { 'reader.institution': cleanLine(typed.organization) }),
  };
  if (Object.keys(values).length > 0) await transport.request('settings.set', { values });
}

export async function askToVerify(tabId: string, { row }: ViewerStudy, report: DataSet): Promise<void> {
  const { user, institution } = await transport.request('objects.authorship', {});
  const offered = { name: user, organization: institution || row.institution };
  const verify = async (verifier: Verifier): Promise<void> => {
    const [uid] =
      (await saveObjects(row, (destination) => [verifyReport(report, verifier, destination)])) ?? [];
    if (!uid) return;
    await attempt('Could not lock the report’s markup', () => signMarkups(tabId, uid));
    showSaved(tabId, row.uid, uid, 'report', report.string('SOPInstanceUID'));
    await attempt('Could not keep your name and organization', () => remember(verifier, offered));
  };
  showDialog((close) => (
    <VerifyDialog
      initial={offered}
      onClose={close}
      onVerify={(verifier) => {
        close();
        void attempt('Could not verify the report', () => verify(verifier));
      }}
    />
  ));
}
