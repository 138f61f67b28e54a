import type { Keyword } from '../dicom/dictionary';
import { parseSource } from './source';

export type Group = 'Patient' | 'Visit' | 'Request' | 'Procedure' | 'Step' | 'Merge' | 'Result';

/** What a message gives that is no attribute of an order, and the attribute whose form it has. */
export const standIns = {
  PriorPatientID: 'PatientID',
  PriorIssuerOfPatientID: 'IssuerOfPatientID',
  PriorPatientName: 'PatientName',
  ResultStatus: 'InterpretationStatusID',
  ResultAuthor: 'PersonName',
  ResultDateTime: 'VerificationDateTime',
} as const satisfies Record<string, Keyword>;

const PRIORITY = 'TQ1-9.1 or ORC-7.6 or OBR-27.6 or OBR-5';
const STATUS = 'ORC-1=CA,DC or ORC-5 or ORC-1=NW via status';
const START = 'TQ1-7.1 or ORC-7.4 or OBR-27.4 or OBR-36.1';

/** The stock mapping. An attribute with no source is left empty until a feed gives it one. */
const sources: Record<Group, { [K in Keyword | keyof typeof standIns]?: string }> = {
  Patient: {
    PatientName: 'PID-5.1-3',
    PatientID: 'PID-3.1',
    IssuerOfPatientID: 'PID-3.4 or PID-3.4.2',
    OtherPatientIDs: 'PID-4[*].1',
    OtherPatientNames: 'PID-9[*].1-3',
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
    ReferringPhysicianName: 'PV1-8.2-4',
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
    AccessionNumber: 'OBR-18 or ORC-3.1',
    PlacerOrderNumberImagingServiceRequest: 'ORC-2.1 or OBR-2.1',
    FillerOrderNumberImagingServiceRequest: 'ORC-3.1 or OBR-3.1',
    ReasonForTheImagingServiceRequest: 'OBR-31.1 or OBR-31.2',
    ImagingServiceRequestComments: 'OBR-13',
    RequestingPhysician: 'OBR-16.2-4',
    RequestingService: 'ORC-17.1 or ORC-17.2',
    IssueDateOfImagingServiceRequest: '',
    IssueTimeOfImagingServiceRequest: '',
    OrderEnteredBy: 'ORC-10.2-4',
    OrderEntererLocation: 'ORC-13',
    OrderCallbackPhoneNumber: 'ORC-14.1',
  },
  Procedure: {
    RequestedProcedureID: 'OBR-19 or ORC-3.1 or OBR-3.1',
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
    StudyInstanceUID: 'ZDS-1.1',
    RequestedProcedureLocation: '',
    RequestedProcedureComments: '',
    ConfidentialityCode: '',
    StudyArrivalDate: '',
    StudyArrivalTime: '',
    StudyVerifiedDate: '',
    StudyVerifiedTime: '',
  },
  Step: {
    ScheduledProcedureStepID: 'OBR-20 or ORC-3.1 or OBR-3.1',
    ScheduledProtocolCodeSequence: 'OBR-4.4-6 or OBR-4.1-3',
    ScheduledProcedureStepDescription: 'OBR-4.5 or OBR-4.2',
    ScheduledProcedureStepStatus: STATUS,
    ScheduledStationName: 'OBR-24',
    ScheduledProcedureStepLocation: 'OBR-24',
    Modality: 'OBR-24 via modality',
    ScheduledStationAETitle: 'OBR-24 via station',
    ScheduledProcedureStepStartDate: START,
    ScheduledProcedureStepStartTime: START,
    ScheduledProcedureStepEndDate: 'OBR-27.5',
    ScheduledProcedureStepEndTime: 'OBR-27.5',
    ScheduledPerformingPhysicianName: 'OBR-34.1.2-4 or OBR-34.2-4',
    RequestedContrastAgent: '',
    PreMedication: '',
    CommentsOnTheScheduledProcedureStep: '',
  },
  Merge: {
    PriorPatientID: 'MRG-1.1',
    PriorIssuerOfPatientID: 'MRG-1.4 or MRG-1.4.2',
    PriorPatientName: 'MRG-7.1-3',
  },
  Result: { ResultStatus: 'OBR-25', ResultAuthor: 'OBR-32.1.2-4 or OBR-32.2-4', ResultDateTime: 'OBR-22.1' },
};

const required = [
  'PatientName',
  'PatientID',
  'AdmissionID',
  'AccessionNumber',
  'PlacerOrderNumberImagingServiceRequest',
];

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

const modalities = 'CT MR US CR DX MG NM PT XA RF BMD ES ECG IO OP PX SM OT'.split(' ');

/** `*` stands for any other value. */
export const stockLookups: Record<string, Record<string, string>> = {
  priority: { S: 'STAT', A: 'HIGH', R: 'ROUTINE' },
  'study-priority': { S: 'HIGH', A: 'HIGH', R: 'LOW' },
  visit: {
    A01: 'ADMITTED',
    A04: 'ADMITTED',
    A05: 'SCHEDULED',
    A03: 'DISCHARGED',
    A11: 'CREATED',
    A13: 'ADMITTED',
  },
  status: {
    NW: 'SCHEDULED',
    SC: 'SCHEDULED',
    IP: 'STARTED',
    CM: 'COMPLETED',
    CA: 'CANCELLED',
    DC: 'DISCONTINUED',
  },
  sex: { M: 'M', F: 'F', O: 'O', '*': '' },
  pregnancy: { B6: '3', '*': '4' },
  // After the modalities come the service sections of HL7 table 0074 that mean one.
  modality: {
    ...Object.fromEntries(modalities.map((one) => [one, one])),
    MRI: 'MR',
    NMR: 'MR',
    NMS: 'NM',
    RUS: 'US',
    CUS: 'US',
    OUS: 'US',
    VUS: 'US',
    RX: 'DX',
    CTH: 'XA',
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
