import { useState, type ReactElement } from 'react';
import { typedFault } from '#app/dicom/editable';
import type { Signer } from '#app/objects/report/report';
import { cleanLine } from '#app/objects/sr/write';
import type { StudyRow } from '#app/view/study-row';
import { useStanding } from '../../../platform/access';
import { transport } from '../../../platform/transport';
import { ActionDialog } from '../../../ui/components/ActionDialog';
import { showDialog } from '../../../ui/components/Dialog';
import { NameInput } from '../../../ui/components/NameInput';

interface Props {
  initial: Signer;
  onAnswer(signer: Signer | undefined): void;
}

function SignerDialog({ initial, onAnswer }: Props): ReactElement {
  const [signer, setSigner] = useState(initial);
  const signedIn = useStanding(({ account }) => account !== null);
  const fault = signer.name === initial.name ? undefined : typedFault('PatientName', signer.name);
  return (
    <ActionDialog
      title="Who signs?"
      description="A signed report names you and your organization. You are asked only this once."
      action="Sign"
      disabled={!!fault || !signer.name.trim() || !signer.organization.trim()}
      problem={fault ?? ''}
      isForm
      className="document-form"
      onAction={() => onAnswer(signer)}
      onClose={() => onAnswer(undefined)}
    >
      <label htmlFor="signer-name">Name</label>
      <NameInput
        id="signer-name"
        readOnly={signedIn}
        value={signer.name}
        onChange={(name) => setSigner({ ...signer, name })}
      />
      <label>
        Organization
        <input
          required
          dir="auto"
          maxLength={64}
          value={signer.organization}
          onChange={({ target }) => setSigner({ ...signer, organization: target.value })}
        />
      </label>
    </ActionDialog>
  );
}

/** For a user who may not change the settings. The page is loaded afresh for the next one. */
let typedOrganization = '';

/** From the account and the settings. What they lack is asked for, and kept. Undefined if the user backs out. */
export async function signerFor(row: StudyRow, beforeAsking?: () => void): Promise<Signer | undefined> {
  const [{ user, institution }, { reader }] = await Promise.all([
    transport.request('objects.authorship', {}),
    transport.request('settings.get', {}),
  ]);
  const isNamed = useStanding.getState().account !== null || reader.name !== '';
  const organization = institution || typedOrganization;
  if (isNamed && organization) return { name: user, organization };
  beforeAsking?.();
  const signer = await new Promise<Signer | undefined>((resolve) =>
    showDialog((close) => (
      <SignerDialog
        initial={{ name: isNamed ? user : '', organization: organization || row.institution }}
        onAnswer={(answer) => {
          close();
          resolve(answer);
        }}
      />
    )),
  );
  if (!signer) return undefined;
  typedOrganization = signer.organization;
  const values = {
    ...(!isNamed && { 'reader.name': cleanLine(signer.name) }),
    ...(!institution && { 'reader.institution': cleanLine(signer.organization) }),
  };
  await transport.request('settings.set', { values }).catch(() => undefined);
  return signer;
}
