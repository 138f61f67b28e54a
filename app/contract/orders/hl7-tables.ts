import type { Keyword } from '../../dicom/dictionary';
import { parseSource } from './hl7-source';

export type Group = 'Patient' | 'Visit' | 'Request' | 'Procedure' | 'Step' | 'Merge' | 'Result';

/** What a message gives that is no attribute of an order, and the attribute whose form it has. */
export const standIns = {
  PriorPatientID: 'PatientID',
  PriorIssuerOfPatientID: 'IssuerOfPatientID',
  PriorPatientName: 'PatientName',
  PriorAdmissionID: 'AdmissionID',
  ResultStatus: 'InterpretationStatusID',
  ResultAuthor: 'PersonName',
  ResultDateTime: 'VerificationDateTime',
} as const satisfies Record<string, Keyword>;

const PRIORITY = 'TQ1-9.1 or ORC-7.6 or OBR-27.6 or OBR-5';
const STATUS = 'ORC-1=CA,DC or ORC-5 or ORC-1=NW via status';
/** The appointment, then what stands in for one. Many senders give OBR-6 the time at which the order was placed. */
export const startSources = ['TQ1-7.1 or ORC-7.4 or OBR-27.4 or OBR-36.1', 'OBR-7.1', 'OBR-6.1'];
const START = startSources.join(' or ');

/** The stock mapping. An attribute with no source is left empty until a feed gives it one. */
const sources: Record<Group, { [K in Keyword | keyof typeof standIns]?: string }> = {
  Patient: {
    PatientName: 'PID-5[name].1-5',
    PatientID: 'PID-3[id].1',
    IssuerOfPatientID: 'PID-3[id].4 or PID-3[id].4.2',
    OtherPatientIDs: 'PID-4[*].1',
    OtherPatientNames: 'PID-9[*].1-5',
    PatientBirthDate: 'PID-7.1',
    PatientBirthTime: 'PID-7.1',
    PatientSex: 'PID-8.1 via sex',
    PatientAddress: 'PID-11',
    PatientTelephoneNumbers: 'PID-13.1 and PID-14.1',
    EthnicGroup: 'PID-10.1 or PID-22.1',
    PatientReligiousPreference: 'PID-17.1',
    MedicalAlerts: 'OBR-13',
    Allergies: 'AL1-3[*].2 or AL1-3[*].1',
    PregnancyStatus: 'PV1-15[*]=B6 or PV1-15 via pregnancy',
    PatientState: 'OBR-12',
    PatientSize: '',
    PatientWeight: '',
    Occupation: '',
    PatientComments: '',
    ConfidentialityConstraintOnPatientDataDescription: '',
    SmokingStatus: '',
    AdditionalPatientHistory: '',
    LastMenstrualDate: '',
    SpecialNeeds: '',
  },
  Visit: {
    InstitutionName: 'PV1-39.1',
    AdmissionID: 'PV1-19.1 or PID-18.1',
    IssuerOfAdmissionID: 'PV1-19.4 or PID-18.4',
    VisitStatusID: 'MSH-9.2 or EVN-1 via visit',
    CurrentPatientLocation: 'PV1-3 or PV1-11',
    ReferringPhysicianName: 'PV1-8.2-6',
    AdmittingDate: 'PV1-44.1',
    AdmittingTime: 'PV1-44.1',
    ScheduledAdmissionDate: 'PV1-44.1',
    ScheduledAdmissionTime: 'PV1-44.1',
    DischargeDate: 'PV1-45.1',
    DischargeTime: 'PV1-45.1',
    ScheduledDischargeDate: 'PV1-45.1',
    ScheduledDischargeTime: 'PV1-45.1',
    ReferringPhysicianAddress: '',
    AdmittingDiagnosesDescription: '',
    RouteOfAdmissions: '',
    DischargeDiagnosisDescription: '',
  },
  Request: {
    AccessionNumber: 'IPC-1.1 or OBR-18 or ORC-3.1',
    PlacerOrderNumberImagingServiceRequest: 'ORC-2.1 or OBR-2.1',
    FillerOrderNumberImagingServiceRequest: 'ORC-3.1 or OBR-3.1',
    ReasonForTheImagingServiceRequest: 'OBR-31.1 or OBR-31.2',
    ImagingServiceRequestComments: 'OBR-13',
    RequestingPhysician: 'OBR-16.2-6 or ORC-12.2-6',
    RequestingService: 'ORC-17.1 or ORC-17.2',
    IssueDateOfImagingServiceRequest: '',
    IssueTimeOfImagingServiceRequest: '',
    OrderEnteredBy: 'ORC-10.2-6',
    OrderEntererLocation: 'ORC-13',
    OrderCallbackPhoneNumber: 'ORC-14.1',
  },
  Procedure: {
    RequestedProcedureID: 'IPC-2.1 or OBR-19 or ORC-3.1 or OBR-3.1',
    ReasonForTheRequestedProcedure: 'OBR-31.1 or OBR-31.2',
    ReasonForStudy: 'OBR-31.1 or OBR-31.2',
    RequestedProcedureCodeSequence: 'OBR-44.1-3 or OBR-4.1-3',
    RequestedProcedureDescription: 'OBR-44.2 or OBR-4.2',
    RequestedProcedurePriority: `${PRIORITY} via priority`,
    StudyPriorityID: `${PRIORITY} via study-priority`,
    PatientTransportArrangements: 'OBR-30',
    StudyStatusID: STATUS,
    StudyDate: 'OBR-7.1',
    StudyTime: 'OBR-7.1',
    StudyInstanceUID: 'IPC-3.1 or ZDS-1.1',
    RequestedProcedureLocation: '',
    RequestedProcedureComments: '',
    ConfidentialityCode: '',
    StudyArrivalDate: '',
    StudyArrivalTime: '',
    StudyVerifiedDate: '',
    StudyVerifiedTime: '',
  },
  Step: {
    ScheduledProcedureStepID: 'IPC-4.1 or OBR-20 or ORC-3.1 or OBR-3.1',
    ScheduledProtocolCodeSequence: 'IPC-6.1-3 or OBR-4.4-6 or OBR-4.1-3',
    ScheduledProcedureStepDescription: 'IPC-6.2 or OBR-4.5 or OBR-4.2',
    ScheduledProcedureStepStatus: STATUS,
    ScheduledStationName: 'IPC-7.1 or OBR-24',
    ScheduledProcedureStepLocation: 'IPC-8.1 or OBR-24',
    Modality: 'IPC-5.1 or OBR-24 via modality',
    ScheduledStationAETitle: 'OBR-24 via station',
    ScheduledProcedureStepStartDate: START,
    ScheduledProcedureStepStartTime: START,
    ScheduledProcedureStepEndDate: 'TQ1-8.1 or OBR-27.5',
    ScheduledProcedureStepEndTime: 'TQ1-8.1 or OBR-27.5',
    ScheduledPerformingPhysicianName: 'OBR-34.1.2-6 or OBR-34.2-4',
    RequestedContrastAgent: '',
    PreMedication: '',
    CommentsOnTheScheduledProcedureStep: '',
  },
  Merge: {
    PriorPatientID: 'MRG-1[id].1',
    PriorIssuerOfPatientID: 'MRG-1[id].4 or MRG-1[id].4.2',
    PriorPatientName: 'MRG-7[name].1-5',
    PriorAdmissionID: 'MRG-5.1 or MRG-3.1',
  },
  Result: { ResultStatus: 'OBR-25', ResultAuthor: 'OBR-32.1.2-6 or OBR-32.2-4', ResultDateTime: 'OBR-22.1' },
};

const required = ['PatientName', 'PatientID', 'AccessionNumber', 'PlacerOrderNumberImagingServiceRequest'];

export interface StockMapping {
  group: Group;
  source: string;
  required: boolean;
}

export const stockMappings: ReadonlyMap<string, StockMapping> = new Map(
  Object.entries(sources).flatMap(([group, rows]) =>
    Object.entries(rows).map(([name, source]): [string, StockMapping] => [
      name,
      { group: group as Group, source, required: required.includes(name) },
    ]),
  ),
);

/** PS3.3 C.7.3.1.1.1: those for which a step can be scheduled. */
const modalities =
  `AR AU BDUS BI BMD CFM CR CT DG DMS DX ECG EEG EMG EOG EPS ES GM HD IO IOL IVOCT IVUS KER LEN LS MG MR
  NM OAM OCT OP OPM OPT OPTBSV OPTENF OPV OSS OT PA POS PT PX RESP RF RG RTIMAGE SM SRF TG US VA XA XC`.split(
    /\s+/,
  );

/** `*` stands for any other value. */
export const stockLookups: Record<string, Record<string, string>> = {
  priority: { S: 'STAT', A: 'HIGH', R: 'ROUTINE' },
  'study-priority': { S: 'HIGH', A: 'HIGH', R: 'LOW' },
  visit: {
    A01: 'ADMITTED',
    A04: 'ADMITTED',
    A05: 'SCHEDULED',
    A03: 'DISCHARGED',
    A06: 'ADMITTED',
    A07: 'ADMITTED',
    A11: 'CREATED',
    A38: 'CREATED',
    A13: 'ADMITTED',
  },
  status: {
    NW: 'SCHEDULED',
    SC: 'SCHEDULED',
    IP: 'STARTED',
    CM: 'COMPLETED',
    CA: 'CANCELLED',
    DC: 'DISCONTINUED',
    HD: 'ON HOLD',
  },
  sex: { M: 'M', F: 'F', O: 'O', '*': '' },
  pregnancy: { B6: '3', '*': '4' },
  // After the modalities come the service sections of HL7 table 0074 that mean one.
  modality: {
    ...Object.fromEntries(modalities.map((one) => [one, one])),
    MRI: 'MR',
    PET: 'PT',
    NMR: 'MR',
    NMS: 'NM',
    RUS: 'US',
    CUS: 'US',
    OUS: 'US',
    VUS: 'US',
    RX: 'DX',
    CTH: 'XA',
    XRC: 'RF',
    EC: 'ECG',
  },
  station: {},
};

/** What is wrong with a feed's mapping of one attribute, or empty. */
export function mappingFault(name: string, source: string): string {
  if (!stockMappings.has(name)) return `${name} cannot be mapped`;
  try {
    const { lookup } = parseSource(source);
    return lookup === undefined || Object.hasOwn(stockLookups, lookup)
      ? ''
      : `There is no lookup “${lookup}”`;
  } catch (error) {
    return (error as Error).message;
  }
}
