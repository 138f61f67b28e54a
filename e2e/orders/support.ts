import { encodeDataSet } from '#app/dicom/write-data-set';
import { requestAssociation } from '#main/dimse/testing/dial';
import { defaultSettings } from '#app/contract/settings';

// Playwright runs on the system's Node, which may be 20.
Promise.withResolvers ??= () => {
  const parts = {};
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
  return parts;
};

export const MPPS = '1.2.840.10008.3.1.2.3.3';
export const EXPLICIT = '1.2.840.10008.1.2.1';
export const encoded = (attributes) => encodeDataSet(attributes, { explicitVr: true, littleEndian: true });

/** What a modality sends as it starts the step of order `n`. */
export const started = (n, more = {}, scheduled = {}) => ({
  PatientName: 'Test^Alpha',
  PatientID: 'A-1',
  Modality: 'CT',
  PerformedProcedureStepID: `PPS${n}`,
  PerformedStationAETitle: 'CT1',
  PerformedProcedureStepStartDate: '20240131',
  PerformedProcedureStepStartTime: '1020',
  PerformedProcedureStepStatus: 'IN PROGRESS',
  ScheduledStepAttributesSequence: [
    {
      StudyInstanceUID: `2.25.${n}`,
      AccessionNumber: `ACC${n}`,
      ScheduledProcedureStepID: `SPS${n}`,
      ...scheduled,
    },
  ],
  ...more,
});

export const ended = (status, more = {}) => ({
  PerformedProcedureStepStatus: status,
  PerformedProcedureStepEndDate: '20240131',
  PerformedProcedureStepEndTime: '1030',
  PerformedSeriesSequence: [{ SeriesInstanceUID: '2.25.9.1', ProtocolName: 'Head' }],
  ...more,
});

/** Sends one N-CREATE or N-SET as CT1, and resolves with its response. */
export async function report(port, operation: 'create' | 'set', uid, attributes) {
  const association = await requestAssociation(
    { host: '127.0.0.1', port },
    {
      callingAeTitle: 'CT1',
      calledAeTitle: 'VIEWBOX',
      link: defaultSettings().network,
      proposals: [{ abstractSyntax: MPPS, transferSyntaxes: [EXPLICIT] }],
    },
  );
  const command =
    operation === 'create'
      ? { CommandField: 0x140, AffectedSOPClassUID: MPPS, AffectedSOPInstanceUID: uid }
      : { CommandField: 0x120, RequestedSOPClassUID: MPPS, RequestedSOPInstanceUID: uid };
  const response = await association.request(association.findContext(MPPS), command, encoded(attributes));
  await association.release();
  return response;
}
