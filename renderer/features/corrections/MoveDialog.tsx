import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import type { Changes, Rejection } from '#app/contract/corrections/changes';
import type { EditableKeyword, EditedValues } from '#app/dicom/editable';
import type { SeriesRow } from '#app/imaging/references';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../../platform/count';
import { useRequest } from '../../platform/transport';
import { Select } from '../../ui/components/Select';
import { Tick } from '../../ui/components/Tick';
import { patientLabel } from '../../ui/labels';
import { CorrectionDialog } from './CorrectionDialog';
import { RejectionFields } from './RejectionFields';
import { StudyPicker } from './StudyPicker';
import { changedValues, firstFault, ValueFields } from './ValueFields';
import { examLabel, identityLabel } from './labels';

// prettier-ignore
const ofNewStudy: EditableKeyword[] = [
  'PatientName', 'PatientID', 'IssuerOfPatientID', 'PatientBirthDate', 'PatientSex', 'PatientAge', 'AccessionNumber',
  'StudyDescription', 'StudyID',
];

const labelOf = ({ number, modality, description, instances }: SeriesRow): string =>
  dotted([`Series ${number ?? '?'}`, modality, description, count(instances.length, 'object')]);

export function MoveDialog({ study, onClose }: { study: StudyRow; onClose(): void }): ReactElement {
  const detail = useRequest('studies.get', { source: study.source, uid: study.uid });
  const { data: stored, error } = useRequest('corrections.values', { studyUid: study.uid });
  const [picked, setSeriesUid] = useState<string>();
  const seriesUid = picked ?? (detail.data?.series.length === 1 ? detail.data.series[0]!.uid : '');
  const [isNew, setIsNew] = useState(false);
  const [target, setTarget] = useState<StudyRow>();
  const [typed, setTyped] = useState<EditedValues>({});
  const [note, setNote] = useState<Rejection>({ code: '113038', nodes: [] });

  const series = detail.data?.series.find(({ uid }) => uid === seriesUid);
  const values = changedValues(stored, typed);
  const where = isNew ? { values } : target && { studyUid: target.uid };
  const rejection = note.nodes.length > 0 ? note : undefined;
  const changes: Changes | undefined = series && where && { kind: 'move', seriesUid, rejection, ...where };
  return (
    <CorrectionDialog
      title={`Move a series of ${patientLabel(study)}`}
      changes={changes}
      problem={error || detail.error || (isNew ? firstFault(values) : undefined)}
      action={isNew ? 'Move to a new study' : 'Move'}
      sides={[`${series ? labelOf(series) : 'The series'}, from`, 'Into']}
      onClose={onClose}
    >
      <label className="labelled">
        <span>Series</span>
        <Select
          value={seriesUid}
          options={detail.data?.series.map((one) => [one.uid, labelOf(one)]) ?? []}
          none="Choose…"
          onChange={setSeriesUid}
        />
      </label>
      <Tick checked={isNew} onChange={setIsNew}>
        Start a new study with it
      </Tick>
      {isNew ? (
        stored && (
          <ValueFields
            legend="The new study"
            keywords={ofNewStudy}
            {...{ stored, typed }}
            onChange={setTyped}
          />
        )
      ) : (
        <StudyPicker
          everyStudy
          legend="The study that it joins"
          initialText={study.patientId.slice(0, 256)}
          labelOf={(row) => (row.uid === study.uid ? undefined : `${identityLabel(row)} · ${examLabel(row)}`)}
          value={target}
          onChange={setTarget}
        />
      )}
      <RejectionFields value={note} onChange={setNote} />
    </CorrectionDialog>
  );
}
