import { z } from 'zod';
import { valueFault } from '../dicom/editable';

/** One that a person gives: a day of the calendar that has come, or empty. */
export const BirthDate = z.string().superRefine((text, context) => {
  const fault = valueFault('PatientBirthDate', text);
  if (fault) context.addIssue({ code: 'custom', message: fault.replace(/\.$/, '') });
});
