import { Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { Deidentification } from '#app/contract/deidentify/profiles';
import { TypedValues } from '#app/contract/importing';
import { Registration } from '#app/contract/exams/entries';
import { secretFromInput } from './password';
import { understood } from './typed';

test('the command line takes what a form takes, and refuses what it would ask about', () => {
  expect(understood('PatientName', 'Doe, Jane')).toBe('Doe^Jane');
  expect(understood('PatientBirthDate', 'Mar 15, 1970')).toBe('19700315');
  expect(() => understood('PatientName', 'Jane Doe')).toThrow('“Doe, Jane”');
  expect(() => understood('PatientBirthDate', '02/03/1970')).toThrow('2 Mar 1970 or 3 Feb 1970');
  expect(() => understood('PatientBirthDate', '2170-01-01')).toThrow('in the future');
});

test('no request takes a birth date in the future', () => {
  const accepts = (PatientBirthDate) =>
    [
      TypedValues.safeParse({ PatientBirthDate }),
      Registration.safeParse({ PatientBirthDate }),
      Deidentification.safeParse({ profile: 'basic', values: { PatientBirthDate } }),
    ].map(({ success }) => success);
  expect(accepts('19700315')).toEqual([true, true, true]);
  expect(accepts('21700101')).toEqual([false, false, false]);
});

test('a password is read as editors and shells write it', async () => {
  const read = (bytes) => {
    vi.spyOn(process, 'stdin', 'get').mockReturnValueOnce(Readable.from([Buffer.from(bytes)]));
    return secretFromInput();
  };
  expect(await read(Buffer.from('\ufeffcafé au lait\r\n\r\n', 'utf16le'))).toBe('café au lait');
  await expect(read(Buffer.from('café au lait', 'latin1'))).rejects.toThrow('Save it as UTF-8');
  await expect(read('cafe au lait \r\n')).rejects.toThrow('ends with a space');
});
