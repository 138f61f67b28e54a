// A PACS that does whatever a test says, for the faults and quirks that DCMTK and Orthanc cannot be made to show.
import { encodeDataSet } from '#app/dicom/write-data-set';
import { acceptOver } from '#main/dimse/acceptor';
import { CommandField } from '#main/dimse/command';
import { encodingOf, readDataSet } from '#main/dimse/identifier';
import { requestAssociation } from '#main/dimse/testing/dial';
import { anyOffer, inExplicit, link, serve } from '#main/dimse/testing/scripted-peer';
import { CT_IMAGE } from './objects';
import { LOOPBACK } from './peers';

export const encode = (context, attributes) => encodeDataSet(attributes, encodingOf(context.transferSyntax));

export function store(association, object) {
  const context = association.findContext(CT_IMAGE);
  const command = {
    CommandField: CommandField['C-STORE'],
    Priority: 0,
    AffectedSOPClassUID: CT_IMAGE,
    AffectedSOPInstanceUID: object.SOPInstanceUID,
  };
  return association.request(context, command, encode(context, object));
}

export const callStation = (port, proposals = [inExplicit(CT_IMAGE)]) =>
  requestAssociation(
    { host: LOOPBACK, port },
    { callingAeTitle: 'PACS', calledAeTitle: 'VIEWBOX', proposals, link: link() },
  );

/** Sends objects to a station on an association of their own, as a C-MOVE does. */
export async function push(port, objects) {
  const association = await callStation(port);
  for (const object of objects) await store(association, object);
  await association.release();
}

/** `script` gets each request, with its parsed `dataSet` and a `reply(status or fields, attributes)`. */
export async function scriptedPacs(script, { offer = () => anyOffer, findsNothing = false } = {}) {
  const pacs = { address: '', requests: [], endings: [], associations: 0 };
  const handle = async (request) => {
    const { context, data } = request;
    const reply = (fields, attributes) =>
      request.respond(
        typeof fields === 'number' ? { Status: fields } : fields,
        attributes instanceof Uint8Array ? attributes : attributes && encode(context, attributes),
      );
    if (findsNothing && request.command.CommandField === CommandField['C-FIND']) return reply(0);
    pacs.requests.push({ ...request, reply, dataSet: await readDataSet(data, context.transferSyntax) });
    await script(pacs.requests.at(-1), pacs.requests.length);
  };
  const { port } = await serve((socket) =>
    acceptOver(socket, {
      link: link(),
      admit: () => ({ services: [{ offer, handle }] }),
      opened(association) {
        pacs.associations++;
        association.ended.then(({ kind }) => pacs.endings.push(kind));
      },
      failed() {},
    }),
  );
  pacs.address = `PACS@${LOOPBACK}:${port}`;
  return pacs;
}

export const hang = ({ association }) =>
  new Promise((resolve) => association.layer.transport.once('close', resolve));
