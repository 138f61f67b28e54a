import { expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { reportPage } from '#app/features/media/report-page';
import { StudyList } from './catalogue';

const { dataSet } = parseFile(
  encodeFile({
    ...{ SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11', SOPInstanceUID: '2.25.1', ValueType: 'CONTAINER' },
    ...{ SpecificCharacterSet: 'ISO_IR 192', PatientName: 'حسن^علي', PatientID: '123-45' },
    ...{ StudyDescription: 'صدر', AccessionNumber: '7-8', SeriesDescription: 'تقرير', Modality: 'SR' },
  }),
);

test('on a disc’s pages, right-to-left text does not reorder the numbers that follow it', () => {
  const list = new StudyList();
  list.seriesOf(dataSet).addOther({ kind: 'note', title: '1-2', text: '' });
  const [{ study, entries }] = list.list();
  expect(study).toBe('\u2068صدر\u2069 · 7-8');
  expect(entries[0].title).toBe('\u2068SR · \u2068تقرير\u2069\u2069 · 1-2');
  expect(reportPage(dataSet)).toContain('<p>\u2068حسن, علي\u2069 · 123-45</p>\n<p>\u2068صدر\u2069 · 7-8</p>');
});
