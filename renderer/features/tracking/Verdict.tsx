import type { ReactElement } from 'react';
import { dateText, pointIndexOf } from '#app/analysis/track/course';
import { categoryText, changeText } from '#app/analysis/track/words';
import { formatPersonName } from '#app/dicom/format';
import { Button } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import type { TabProps } from '../../viewer/extensions';
import { forgo, isSaved, save } from './changes';
import type { Patient } from './patient';

type Props = TabProps & { patient: Patient };

/** The one step that is left to take for the tab's own study, if any. */
export function SaveButton({ tabId, patient }: Props): ReactElement | false {
  const index = pointIndexOf(patient.course, patient.own.uid);
  if (patient.lacking.length > 0)
    return <Button onClick={() => void forgo(patient, patient.lacking)}>Go on without it</Button>;
  const confirms = !!patient.assessments[index]?.overall && !patient.confirmations[index];
  return (
    index >= 0 &&
    (confirms || !isSaved(patient)) && (
      <Button
        variant={confirms ? 'primary' : 'plain'}
        onClick={() => void attempt('Could not save the lesions', () => save(tabId, patient, confirms))}
      >
        {confirms ? `Confirm ${patient.assessments[index]!.overall}` : 'Save in the study'}
      </Button>
    )
  );
}

/** The sum and category of the tab's own study, with their reasons. */
export function Verdict({ tabId, patient }: Props): ReactElement | false {
  const { course, own, assessments, confirmations, saved } = patient;
  const index = pointIndexOf(course, own.uid);
  const [assessment, confirmed] = [assessments[index], confirmations[index]];
  if (!assessment) return false;
  const { sum, fromBaseline, fromNadir, overall, refusals, notes } = assessment;
  const figures = Object.entries({
    Sum: sum !== undefined && `${sum.toFixed(1)} mm`,
    'From baseline': fromBaseline && changeText(fromBaseline),
    'From nadir': fromNadir && changeText(fromNadir),
  }).filter(([, text]) => text);
  const hasLapsed = !confirmed && saved.confirmations[pointIndexOf(saved.course, own.uid)];
  const by = confirmed && formatPersonName(confirmed.by);
  return (
    <div className="lesion-verdict" role="group" aria-label="RECIST 1.1">
      <div className="lesion-line">
        <span className="muted">{dateText(course.points[index]!.date)}</span>
        <strong>{categoryText(assessment, index)}</strong>
      </div>
      {figures.map(([name, text]) => (
        <div key={name} className="lesion-line">
          <span className="muted">{name}</span> <span>{text}</span>
        </div>
      ))}
      {refusals.map((text) => (
        <p key={text} className="lesion-warning">
          {text}
        </p>
      ))}
      {notes.map((text) => (
        <p key={text} className="muted">
          {text}
        </p>
      ))}
      {hasLapsed && (
        <p className="lesion-warning">The figures have changed since the category was confirmed.</p>
      )}
      {confirmed && <p className="lesion-confirmed">Confirmed{by && ` by ${by}`}.</p>}
      {!overall && isSaved(patient) && <p className="muted">Saved in the study.</p>}
      <SaveButton tabId={tabId} patient={patient} />
    </div>
  );
}
