import { readFileSync } from 'node:fs';
import { parseFile } from '#app/dicom/parse-file';

/** The files that `storescu -v` says were stored. Its progress dots, from another stream, may follow a name. */
export const acknowledgedIn = (output) =>
  [...output.matchAll(/Sending file: (.*?\.dcm)(?:(?!Sending file)[^])*?Store Response \(Success\)/g)].map(
    ([, path]) => path,
  );

export function dataSetOf(path) {
  const bytes = readFileSync(path);
  const { dataSet } = parseFile(bytes);
  return { uid: dataSet.string('SOPInstanceUID'), bytes: bytes.subarray(dataSet.elements[0].start) };
}
