import { dotted } from '#app/base/bidi';
import { formatDate } from '#app/dicom/format';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../../platform/count';
import { dateTimeLabel, patientLabel } from '../../ui/labels';

export const identityLabel = (row: StudyRow): string =>
  dotted([
    patientLabel(row),
    row.issuer ? `${row.patientId} (${row.issuer})` : row.patientId || 'No ID',
    row.birthDate && `born ${formatDate(row.birthDate, navigator.language)}`,
    row.sex,
  ]);

export const examLabel = (row: StudyRow): string =>
  dotted([
    dateTimeLabel(row.date, row.time),
    row.modalities.join(' '),
    row.description,
    row.accessionNumber,
    count(row.instanceCount + (row.purged ?? 0), 'object'),
  ]);
