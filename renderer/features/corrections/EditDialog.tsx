import { useState, type ReactElement } from 'react';
import { keywordsOf, type EditedValues } from '#app/dicom/editable';
import type { StudyRow } from '#app/view/study-row';
import { useRequest } from '../../platform/transport';
import { Tick } from '../../ui/components/Tick';
import { patientLabel } from '../../ui/labels';
import { CorrectionDialog } from './CorrectionDialog';
import { changedValues, firstFault, ValueFields } from './ValueFields';

export function EditDialog({ study, onClose }: { study: StudyRow; onClose(): void }): ReactElement {
  const { data: stored, error } = useRequest('corrections.values', { studyUid: study.uid });
  const [typed, setTyped] = useState<EditedValues>({});
  const [alone, setAlone] = useState(false);
  const values = changedValues(stored, typed);
  return (
    <CorrectionDialog
      title={`Edit the details of ${patientLabel(study)}`}
      changes={
        Object.keys(values).length > 0 ? { kind: 'study', studyUid: study.uid, values, alone } : undefined
      }
      problem={error || firstFault(values)}
      action="Correct"
      sides={['Applies to']}
      onClose={onClose}
    >
      {stored && (
        <>
          <ValueFields
            legend={alone ? 'Patient, in this study' : 'Patient, in all their studies'}
            keywords={keywordsOf('patient')}
            {...{ stored, typed }}
            onChange={setTyped}
          />
          <Tick checked={alone} onChange={setAlone}>
            This study is someone else’s: leave the patient’s other studies alone
          </Tick>
          <ValueFields
            legend="This study"
            keywords={keywordsOf('study')}
            {...{ stored, typed }}
            onChange={setTyped}
          />
        </>
      )}
    </CorrectionDialog>
  );
}
