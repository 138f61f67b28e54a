import { encodeFile } from '#app/dicom/write-file';
import { LOOPBACK, startWlmscpfs } from '../support/peers.ts';

/** DCMTK's worklist, as RIS, with one step for each of `orders`. */
export async function startWorklist(orders) {
  const items = orders.map((order, i) => {
    const step = {
      Modality: 'CT',
      ScheduledStationAETitle: 'CT1',
      ScheduledProcedureStepStartDate: '20240131',
      ScheduledProcedureStepStartTime: '100000',
      ScheduledProcedureStepID: `S${i}`,
      ScheduledProcedureStepDescription: 'Step',
    };
    const item = {
      SOPClassUID: '1.2.276.0.7230010.3.1.0.1',
      SOPInstanceUID: `2.25.90${i}`,
      StudyInstanceUID: `2.25.91${i}`,
      RequestedProcedureID: `RP${i}`,
      RequestedProcedureDescription: 'Head with contrast',
      ScheduledProcedureStepSequence: [step],
      ...order,
    };
    return encodeFile(item);
  });
  const ris = await startWlmscpfs(items);
  return {
    ...ris,
    node: { id: 'RIS', alias: 'RIS', aeTitle: 'RIS', host: LOOPBACK, port: ris.port, services: ['worklist'] },
  };
}
