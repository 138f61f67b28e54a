import type { DicomFile } from '#app/dicom/parse-file';
import type { DocumentProps } from '../../viewer/extensions';

export interface ViewProps extends DocumentProps {
  file: DicomFile;
}
