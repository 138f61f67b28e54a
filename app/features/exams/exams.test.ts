import { expect, test } from 'vitest';
import { Registration } from '../../contract/exams/entries';
import { keysFor } from './filters';
import { itemsOf } from './identity';
import { without } from './mpps';

test('filters become keys, across the end of a year', () => {
  const filters = { date: 'around', modality: 'rf', stationTitle: '', key: 'PatientName', text: 'Doe, J' };
  expect(keysFor(filters, new Date(2025, 11, 31))).toEqual({
    ScheduledProcedureStepStartDate: '20251230-20260101',
    Modality: 'RF',
    PatientName: 'Doe*^J*',
  });
  expect(
    keysFor({ ...filters, date: 'any', modality: '', key: 'PatientID', text: '12' }, new Date()),
  ).toEqual({ PatientID: '12' });
});

test.each([
  ['PatientBirthDate', '1980-03-04', '19800304'],
  ['PatientBirthDate', '1980-03-04-1981.01.02', '19800304-19810102'],
  ['ScheduledProcedureStepStartDate', '20240101-20240131', '20240101-20240131'],
  ['ScheduledProcedureStepStartTime', '8:30-13:00', '0830-1300'],
])('%s typed as %s is sought as %s', (key, text, sought) => {
  expect(keysFor({ date: 'any', modality: '', stationTitle: '', key, text }, new Date())).toEqual({
    [key]: sought,
  });
});

test('a code that lacks a part is left out, and a long one goes in LongCodeValue', () => {
  const values = {
    'ScheduledProtocolCodeSequence.CodeValue': 'A\\B\\12345678901234567',
    'ScheduledProtocolCodeSequence.CodingSchemeDesignator': 'X\\\\X',
    'ScheduledProtocolCodeSequence.CodeMeaning': 'a\\b\\c',
  };
  expect(itemsOf(values, 'ScheduledProtocolCodeSequence').map((item) => Object.keys(item)[0])).toEqual([
    'CodeValue',
    'LongCodeValue',
  ]);
});

test('a Type 1 attribute of MPPS cannot be switched off', () => {
  const message = { Modality: 'RF', PerformedSeriesSequence: [{ ProtocolName: 'P', OperatorsName: 'O' }] };
  expect(without(message, ['Modality', 'ProtocolName', 'OperatorsName'])).toEqual({
    Modality: 'RF',
    PerformedSeriesSequence: [{ ProtocolName: 'P' }],
  });
});

test.each([
  ['PatientBirthDate', '20230230', 'It is not a day of the calendar'],
  ['PatientSize', '180', 'It must be above 0 and at most 3'],
  ['PatientName', 'A\\B', 'It may not hold a backslash'],
])('registration refuses %s %s', (key, value, message) => {
  expect(Registration.safeParse({ [key]: value }).error.issues).toMatchObject([{ path: [key], message }]);
});
