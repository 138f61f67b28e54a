import type { Patient } from '../../view/study-row';

/** An outside study bears a patient ID or accession number that is someone else's, so sending it could misfile it. */
export interface Clash {
  studyUid: string;
  /** The outside study's patient. */
  patient: Patient;
  keyword: 'PatientID' | 'AccessionNumber';
  value: string;
  /** Whose the value is: in the library, in this station's orders, on the destination, or elsewhere in the same send. */
  other: Patient;
  place: 'library' | 'orders' | 'node' | 'job';
  /** A digest of both patients and the value, so that accepting a clash covers only the one that was shown. */
  seal: string;
}

export const clashLabels = { PatientID: 'patient ID', AccessionNumber: 'accession number' } as const;

export const placeLabel = ({ place }: Clash, peer: string): string =>
  ({ library: 'in the library', orders: 'in the orders', node: `on ${peer}`, job: 'in the same send' })[
    place
  ];
