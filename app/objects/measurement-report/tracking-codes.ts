import type { Organ, Role, State } from '../../analysis/track/lesion';
import type { Response } from '../../analysis/track/recist';
import type { Plane } from '../../imaging/geometry';
import { dcm, local, snomed, type Code } from '../sr/code';

const umls = (value: string, meaning: string): Code => ({ value, scheme: 'UMLS', meaning });

export const concepts = {
  group: dcm('125007', 'Measurement Group'),
  name: dcm('112039', 'Tracking Identifier'),
  uid: dcm('112040', 'Tracking Unique Identifier'),
  // TID 1502
  timePoint: umls('C2348792', 'Time Point'),
  timePointType: dcm('126072', 'Time Point Type'),
  timePointOrder: dcm('126073', 'Time Point Order'),
  study: dcm('121018', 'Procedure Study Instance UID'),
  date: dcm('111060', 'Study Date'),
  time: dcm('111061', 'Study Time'),
  origin: local('ORIGIN', 'Study in which the lesion was named'),
  site: snomed('363698007', 'Finding Site'),
  role: dcm('112016', 'Baseline Category'),
  state: local('STATE', 'State of the lesion'),
  unusable: local('UNUSABLE', 'Why the measurement is not used'),
  modality: dcm('121139', 'Modality'),
  plane: local('PLANE', 'Plane of measurement'),
  thickness: dcm('112225', 'Slice Thickness'),
  source: dcm('121112', 'Source of Measurement'),
  method: snomed('370129005', 'Measurement Method'),
  sum: local('SUM', 'Sum of target diameters'),
  fromBaseline: local('FROM_BASELINE', 'Change from baseline'),
  fromNadir: local('FROM_NADIR', 'Change from nadir'),
  response: dcm('112048', 'Current Response'),
  confirmedBy: local('CONFIRMED_BY', 'Response confirmed by'),
  confirmedAt: local('CONFIRMED_AT', 'Response confirmed at'),
} as const;

export const RECIST = dcm('126081', 'RECIST 1.1');
export const BASELINE = umls('C1442488', 'Baseline');
export const NEW_BASELINE = local('NEW_BASELINE', 'New baseline');
export const FOLLOW_UP = local('FOLLOW_UP', 'Follow-up');

export const roleCodes: Record<Role, Code> = {
  target: dcm('112074', 'Target Lesion at Baseline'),
  'non-target': dcm('112075', 'Non-Target Lesion at Baseline'),
  new: snomed('129721008', 'New finding'),
};

export const stateCodes: Record<State, Code> = {
  present: snomed('52101004', 'Present'),
  absent: snomed('272519000', 'Absent'),
  'too small': local('TOO_SMALL', 'Too small to measure'),
  'not evaluable': local('NE', 'Not evaluable'),
  progressed: dcm('112047', 'Non-Target Lesion Progressive Disease'),
  equivocal: local('EQUIVOCAL', 'Equivocal'),
};

/** CID 6144 has codes only for targets and non-targets by themselves. */
export const responseCodes: Record<Response, Code> = {
  CR: local('CR', 'Complete response'),
  PR: local('PR', 'Partial response'),
  SD: local('SD', 'Stable disease'),
  'Non-CR/non-PD': local('NON_CR_NON_PD', 'Non-CR/non-PD'),
  PD: local('PD', 'Progressive disease'),
  NE: local('NE', 'Not evaluable'),
};

export const planeCodes: Record<Plane, Code> = {
  Axial: snomed('62824007', 'Transverse'),
  Coronal: snomed('81654009', 'Coronal'),
  Sagittal: snomed('30730003', 'Sagittal'),
};

// prettier-ignore
const sites: Record<Exclude<Organ, 'Other'>, string> = {
  'Lymph node': '59441001', Lung: '39607008', Liver: '10200004', 'Adrenal gland': '23451007', Bladder: '89837001',
  Bone: '272673000', Brain: '12738006', Breast: '76752008', Colon: '71854001', Esophagus: '32849002',
  Gallbladder: '28231008', Kidney: '64033007', Mediastinum: '72410000', Muscle: '71616004', Neck: '45048000',
  Ovary: '15497006', Pancreas: '15776009', Peritoneum: '15425007', Pleura: '3120008', Prostate: '41216001',
  Rectum: '34402009', Skin: '39937001', 'Small intestine': '30315005', 'Soft tissue': '87784001', Spleen: '78961009',
  Stomach: '69695003', Thyroid: '69748006', Uterus: '35039007',
};

export const organCodes = {
  ...Object.fromEntries(Object.entries(sites).map(([organ, value]) => [organ, snomed(value, organ)])),
  Other: local('OTHER_SITE', 'Other site'),
} as Record<Organ, Code>;

/** Tells whether a patient ID is still the one that a report was written for, without holding it. */
export const patientCheckOf = (patientId: string): number =>
  [...patientId].reduce((hash, letter) => (Math.imul(hash, 31) + letter.codePointAt(0)!) >>> 0, 7) % 65_521;
