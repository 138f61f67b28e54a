import { afterEach, expect, test, vi } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { keyImages } from '../features/corrections/testing/harness';
import { storeOwn } from './intake';
import { ctSlice, openLibrary } from './testing/harness';

afterEach(() => vi.useRealTimers());

test('what is made here changes neither where a study is from nor when it came', async () => {
  const { library, receive, row } = await openLibrary();
  await receive(ctSlice(1));
  const { receivedAt } = row();
  vi.setSystemTime(receivedAt + 60_000);
  await storeOwn(library, encodeFile({ ...keyImages(9, ctSlice(1)), InstitutionName: 'Our clinic' }));
  expect(row()).toMatchObject({ instanceCount: 2, institution: '', receivedAt });
  expect(library.catalog.study('2.25.1').StationName).toBe('');
});
