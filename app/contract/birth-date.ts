import { z } from 'zod';
import { valueFault } from '../dicom/editable';

/** A typed birth date: a valid date that is not in the future, or empty. */
export const BirthDate = z.string().superRefine((text, context) => {
  const fault = valueFault('PatientBirthDate', text);
  if (fault) context.addIssue({ code: 'custom', message: fault.replace(/\.$/, '') });
});
