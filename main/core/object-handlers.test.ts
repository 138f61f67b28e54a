import { expect, test } from 'vitest';
import { objectHandlers } from './object-handlers';

const jane = {
  PatientName: 'Doe^Jane',
  PatientID: 'P1',
  IssuerOfPatientID: 'EAST',
  PatientBirthDate: '19700203',
};

test.each([
  [{ PatientName: 'DOE^JANE^Q', IssuerOfPatientID: '' }, jane],
  [{ PatientName: 'Doe^John' }, null],
  [{ PatientBirthDate: '19990101' }, null],
  [{ IssuerOfPatientID: 'WEST' }, null],
])('an order is given only for its own patient: %j', (values, order) => {
  const handlers = objectHandlers({ orders: () => ({ ofStudy: () => jane }) });
  expect(handlers['objects.order']({ ...jane, ...values })).toBe(order);
});
