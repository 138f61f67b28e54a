import { nodesTitled } from '#app/contract/find-node';
import { rejectionTitles } from '#app/objects/changes/rejection-note';
import type { LibraryContext } from './context';
import type { Description } from './description';
import type { Received } from './correction-records';
import type { Origin } from './origin';

/** Keeps a request durably until it is settled. Returns false if it has come before. */
export function propose(
  context: LibraryContext,
  request: Received['request'],
  { study, instance }: Description,
  { sender, callingAeTitle }: Origin,
): boolean {
  const { state, observer } = context;
  const settings = context.settings();
  const node = callingAeTitle
    ? nodesTitled(settings, callingAeTitle).find(({ attributeChanges }) => attributeChanges)
    : undefined;
  const automatic = request.kind === 'change' && node && settings.intake.attributeChanges === 'automatic';
  const received = {
    id: instance.SOPInstanceUID,
    studyUid: study.StudyInstanceUID,
    sender: node?.alias ?? sender,
    receivedAt: Date.now(),
    patientName: study.PatientName,
    patientId: study.PatientID,
    nodeId: node?.id,
    request,
  };
  if (!state.corrections.receive(received, automatic ? 'automatic' : 'waiting')) return false;
  if (request.kind === 'rejection')
    observer.notify(
      received.sender,
      `A rejection note came: ${rejectionTitles[request.code]}. Nothing was deleted; it waits on the Held screen.`,
    );
  observer.heldChanged();
  if (automatic) observer.correctionsDue?.();
  return true;
}
