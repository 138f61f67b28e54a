import { fieldsIn, fillLine, isolated } from '../../base/bidi';
import { LABEL_FIELDS, type PlannedDisc, type PlannedStudy } from '../../contract/media/export';
import { formatDate, formatPersonName } from '../../dicom/format';

const MAX_VOLUME_NAME = 16;

type Labelled = Pick<PlannedDisc, 'number' | 'of' | 'volumeName' | 'studies'>;
type Fields<Level extends keyof typeof LABEL_FIELDS> = Record<(typeof LABEL_FIELDS)[Level][number], string>;

const lettersOf = (values: string[]): string =>
  new Set(values).size === 1
    ? values[0]!
        .normalize('NFKD')
        .toUpperCase()
        .replace(/[^A-Z0-9]/g, '')
    : '';

/** Such as `MULLER_20240131`. For a name in another script, the end of the ID tells patients' discs apart. */
export function proposeVolumeName(studies: readonly PlannedStudy[]): string {
  const letters =
    lettersOf(studies.map(({ patientName }) => patientName.split(/[\^=]/)[0]!)) ||
    lettersOf(studies.map(({ patientId }) => patientId)).slice(-7);
  const date = studies
    .map((study) => study.date)
    .sort()
    .at(-1);
  return date ? `${letters.slice(0, 7) || 'DICOM'}_${date}` : letters.slice(0, MAX_VOLUME_NAME) || 'DICOM';
}

/** With a disc's number in its set, if any. A date at the end stays whole, since part of one would read as another. */
export function numberedVolumeName(name: string, number?: number, longest = MAX_VOLUME_NAME): string {
  const start = name.replace(/_\d{8}$/, '');
  const end = name.slice(start.length) + (number ? `_${number}` : '');
  return start.slice(0, longest - end.length) + end;
}

/** The template's lines, filled in. Those that come out empty, or whose fields all do, are left out. */
export function labelLines(template: string, { number, of, volumeName, studies }: Labelled): string[] {
  const all = (value: (study: PlannedStudy) => string): string =>
    [...new Set(studies.map(value))].filter(Boolean).join('; ');
  const disc: Fields<'disc'> = {
    patient: all(({ patientName }) => formatPersonName(patientName)),
    id: all(({ patientId }) => patientId),
    birthDate: all(({ birthDate }) => formatDate(birthDate)),
    institution: all(({ institution }) => institution),
    volume: volumeName,
    disc: `Disc ${number} of ${of}`,
  };
  const mixed = new Set(studies.map(({ patientId, patientName }) => `${patientId}\\${patientName}`)).size > 1;
  const fill = (line: string, fields: Record<string, string>): string => {
    const names = fieldsIn(line);
    if (names.length > 0 && names.every((name) => fields[name] === '')) return '';
    return fillLine(line, fields);
  };
  return template
    .split(/\r?\n/)
    .flatMap((line) => {
      if (!LABEL_FIELDS.study.some((name) => line.includes(`{${name}}`))) return fill(line, disc);
      return studies.map((study) => {
        const own: Fields<'study'> = {
          date: formatDate(study.date),
          description: study.description,
          modalities: study.modalities.join(', '),
          accession: study.accession,
        };
        const whose = mixed ? `${isolated(formatPersonName(study.patientName) || study.patientId)}: ` : '';
        return whose + fill(line, { ...disc, ...own });
      });
    })
    .map((line) => line.replace(/\p{Cc}/gu, ' ').trim())
    .filter(Boolean);
}
