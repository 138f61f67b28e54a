import type { DataSet } from '../../dicom/data-set';
import { decodeAscii } from '../../dicom/decode-text';
import { PRODUCT_NAME } from '../../dicom/identity';
import type { Attributes } from '../../dicom/write-data-set';
import { commonModules } from '../common-modules';
import { IMAGING_REPORT } from '../report/report';
import { codeSequence, readCode } from '../sr/code';
import { cleanLine, contentTime, copyIfFilled, dateTimeOf, type DocumentContext } from '../sr/write';

export const ENCAPSULATED_PDF = '1.2.840.10008.5.1.4.1.1.104.1';
const MAX_PDF_BYTES = 256 * 2 ** 20;

export function isDiagnosticReport(dataSet: DataSet): boolean {
  const name = readCode(dataSet.item('ConceptNameCodeSequence'));
  return (
    (name?.scheme === 'LN' && ['18748-4', '11528-7'].includes(name.value)) ||
    dataSet
      .items('DocumentClassCodeSequence')
      .map(readCode)
      .some((code) => code?.value === 'DI' && code.scheme === 'HL7') ||
    dataSet.string('DocumentTitle').toLowerCase() === IMAGING_REPORT.meaning.toLowerCase()
  );
}

/** The file inside, without its padding. */
export function readPdf(dataSet: DataSet): Uint8Array {
  const bytes = dataSet.bytes('EncapsulatedDocument');
  if (!bytes?.length) throw new Error('It holds no document.');
  const stated = dataSet.number('EncapsulatedDocumentLength');
  return stated === bytes.length - 1 ? bytes.subarray(0, stated) : bytes;
}

export interface NewPdf {
  bytes: Uint8Array;
  /** Of a document that is not the diagnostic report, such as a referral. */
  title?: string | undefined;
}

export function writePdf(
  source: DataSet,
  { bytes, title }: NewPdf,
  { authorship, seriesNumber }: DocumentContext,
): Attributes {
  // Readers accept the header anywhere in the first kilobyte.
  if (!decodeAscii(bytes.subarray(0, 1024)).includes('%PDF-')) throw new Error('The file is not a PDF.');
  if (bytes.length > MAX_PDF_BYTES) throw new Error('The PDF is larger than 256 MB.');
  const name = title === undefined ? IMAGING_REPORT.meaning : cleanLine(title) || 'Document';
  const object = { sopClassUid: ENCAPSULATED_PDF, modality: 'DOC', seriesNumber, seriesDescription: name };
  return {
    ...commonModules(source, object, authorship),
    ...contentTime(authorship),
    ReferringPhysicianIdentificationSequence: copyIfFilled(
      source,
      'ReferringPhysicianIdentificationSequence',
    ),
    ConversionType: 'WSD',
    SecondaryCaptureDeviceID: PRODUCT_NAME,
    AcquisitionDateTime: dateTimeOf(authorship.at),
    BurnedInAnnotation: 'YES',
    DocumentTitle: name,
    ConceptNameCodeSequence: title === undefined ? codeSequence(IMAGING_REPORT) : [],
    MIMETypeOfEncapsulatedDocument: 'application/pdf',
    EncapsulatedDocument: bytes,
    EncapsulatedDocumentLength: bytes.length,
  };
}
