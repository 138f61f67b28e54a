import type { DataSet } from '../../dicom/data-set';
import { normalizeDate } from '../../dicom/format';
import { foldText } from '../../dicom/matching';

export interface Person {
  patientId: string;
  patientName: string;
  birthDate: string;
}

export const personOf = (dataSet: DataSet): Person => ({
  patientId: dataSet.string('PatientID'),
  patientName: dataSet.string('PatientName'),
  birthDate: normalizeDate(dataSet.string('PatientBirthDate')),
});

/**
 * Tells patients apart, and numbers them from 0. An ID alone does not make one patient: the name must agree,
 * and so must the birth date where both have one. Each study with neither ID nor name is a patient of its own.
 */
export class Patients {
  count = 0;
  private readonly known = new Map<string, { birthDate: string; number: number }[]>();

  numberOf({ patientId, patientName, birthDate }: Person, studyUid: string): number {
    const name = foldText(patientName).replace(/[\^= ]+$/, '');
    const key = JSON.stringify(patientId || name ? [patientId, name] : [studyUid]);
    const namesakes = this.known.get(key) ?? [];
    let patient = namesakes.find((one) => !one.birthDate || !birthDate || one.birthDate === birthDate);
    if (!patient) this.known.set(key, [...namesakes, (patient = { birthDate, number: this.count++ })]);
    patient.birthDate ||= birthDate;
    return patient.number;
  }
}
