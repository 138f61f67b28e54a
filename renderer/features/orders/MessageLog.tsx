import type { ReactElement } from 'react';
import type { AckCode, LoggedMessage } from '#app/contract/orders/orders';
import { useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import { Listing } from './Listing';

export const ackNames: Record<AckCode, string> = {
  AA: 'Accepted (AA)',
  AE: 'Error (AE)',
  AR: 'Rejected (AR)',
};

export const asLines = (text = ''): string => text.replace(/\r\n?/g, '\n');

function MessageDialog({ message, onClose }: { message: LoggedMessage; onClose(): void }): ReactElement {
  const { id, outcome, warning, feed } = message;
  const { data, error } = useRequest('hl7.message', { id });
  return (
    <Dialog
      wide
      title={`Message ${id}${feed && `, feed ${feed}`}`}
      description={`${outcome} ${warning}`}
      onClose={onClose}
    >
      {error && <p className="problem">{error}</p>}
      <h3>As received</h3>
      <pre className="hl7-text">{asLines(data?.text)}</pre>
      <h3>Acknowledgement</h3>
      <pre className="hl7-text">{asLines(data?.acknowledgement)}</pre>
    </Dialog>
  );
}

export function MessageLog(): ReactElement {
  return (
    <Listing
      request="hl7.log"
      noun="messages"
      placeholder="Name, patient ID, accession number, type, sender or control ID"
      narrowing="Only problems"
      headings={['When', 'Message', 'Patient ID', 'Answer', 'Outcome', '']}
      row={(message) => (
        <tr key={message.id}>
          <td className="tight">
            {new Date(message.at).toLocaleString()}
            <p className="muted">No. {message.id}</p>
          </td>
          <td>
            <span className="tight">{message.type || 'Unreadable'}</span>
            <p className="muted">{message.sender}</p>
          </td>
          <td>
            <p className="identifier">{message.patientId || '—'}</p>
            <p className="muted">{message.accession}</p>
          </td>
          <td className={message.code === 'AA' ? 'tight' : 'tight problem'}>{ackNames[message.code]}</td>
          <td>
            {message.outcome} <span className="problem">{message.warning}</span>
          </td>
          <td className="tight">
            <Button
              variant="quiet"
              onClick={() => showDialog((close) => <MessageDialog message={message} onClose={close} />)}
            >
              Show…
            </Button>
          </td>
        </tr>
      )}
    />
  );
}
