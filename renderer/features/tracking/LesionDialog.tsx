import { useState, type ReactElement } from 'react';
import { byMoment } from '#app/analysis/track/course';
import { isNode, ORGANS, type Lesion, type Organ, type Role } from '#app/analysis/track/lesion';
import { whyNotMeasurable, whyTooMany } from '#app/analysis/track/recist';
import { findingText, roleLabels } from '#app/analysis/track/words';
import { createUid } from '#app/dicom/uid';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { showDialog } from '../../ui/components/Dialog';
import { Select } from '../../ui/components/Select';
import { attempt, toast } from '../../ui/components/toast';
import { Field } from '../../viewer/Field';
import { describe, pair, setState } from './changes';
import type { Measurement } from './measurements';
import { findingIn, type Patient, type PatientStudy } from './patient';
import { proposalsFor } from './places';

interface Subject {
  tabId: string;
  patient: Patient;
  study: PatientStudy;
  /** What is to be tracked. With neither, a lesion that is not measured. */
  measurement?: Measurement;
  edited?: Lesion;
}

type Description = Pick<Lesion, 'name' | 'role'> & { organ: Organ | '' };

function isFollowUp({ patient: { course }, study }: Subject): boolean {
  const first = course.points[0];
  return (
    !!first &&
    !first.visits.some(({ studyUid }) => studyUid === study.uid) &&
    byMoment(first.visits[0]!, { ...study, studyUid: study.uid }) < 0
  );
}

/** Why it cannot be described so. A target is held to RECIST's sizes only in its baseline study. */
function problemOf(subject: Subject, { name, role, organ }: Description): string {
  const { patient, measurement, edited, study } = subject;
  const others = patient.course.lesions.filter(({ uid }) => uid !== edited?.uid);
  if (others.some((one) => one.name.toLowerCase() === name.trim().toLowerCase()))
    return 'Another lesion has that name.';
  if (role !== 'target' || !organ || (edited?.role === role && edited.organ === organ)) return '';
  const [crowded] = whyTooMany([...others.filter((one) => one.role === 'target'), { organ }]);
  if (crowded || edited) return crowded ?? '';
  if (!measurement) return 'A target needs a measurement.';
  // An earlier study may yet be measured, and become the baseline.
  const mayFollow = isFollowUp(subject) || patient.studies.some(({ date }) => date && date < study.date);
  return (!mayFollow && whyNotMeasurable({ organ }, { ...measurement.figures, lesion: '' })) || '';
}

function suggestion(subject: Subject): Description {
  const {
    patient: {
      course: { lesions },
    },
    measurement,
    edited,
  } = subject;
  if (edited) return edited;
  let number = lesions.length + 1;
  while (lesions.some(({ name }) => name === `Lesion ${number}`)) number++;
  const role: Role = isFollowUp(subject) ? 'new' : measurement ? 'target' : 'non-target';
  return { name: measurement?.name.replace(/\s+/g, ' ').slice(0, 64) || `Lesion ${number}`, role, organ: '' };
}

function LesionDialog({ onClose, ...subject }: Subject & { onClose(): void }): ReactElement {
  const { tabId, patient, study, measurement, edited } = subject;
  const choices = measurement ? patient.course.lesions : [];
  const [proposal] = useState(() =>
    proposalsFor(tabId, patient, study).find((one) => one.measurement === measurement?.id),
  );
  const [chosen, choose] = useState(proposal?.lesion ?? '');
  const [description, setDescription] = useState(() => suggestion(subject));
  const change = (to: Partial<Description>): void => setDescription({ ...description, ...to });
  const known = choices.find(({ uid }) => uid === chosen);
  const { name, role, organ } = description;
  const problem = known ? '' : problemOf(subject, description);

  const keep = async (): Promise<void> => {
    const described = { name: name.trim(), role, organ: organ || 'Other' } as const;
    if (edited) return describe(tabId, patient, edited, described);
    const lesion = known ?? { ...described, uid: createUid(), origin: study.uid, changedAt: Date.now() };
    return measurement
      ? pair(tabId, patient, study, lesion, measurement.id)
      : setState(patient, study, lesion, 'present');
  };
  const labelOf = (lesion: Lesion): string => {
    if (lesion.uid === proposal?.lesion)
      return `${lesion.name}, expected ${proposal.millimetres.toFixed(0)} mm from here`;
    const has = findingIn(patient, study.uid, lesion.uid);
    return has?.size ? `${lesion.name}, in place of ${findingText(has)}` : lesion.name;
  };
  const size = measurement?.figures.size;
  return (
    <ActionDialog
      title={
        edited
          ? 'Edit the lesion'
          : size
            ? `Track ${findingText({ size })}`
            : 'Add a lesion without a measurement'
      }
      action={edited ? 'Save' : known ? 'Pair' : 'Track'}
      disabled={!known && (!name.trim() || !organ || problem !== '')}
      problem={problem}
      className="lesion-form"
      isForm
      onAction={() => {
        onClose();
        void attempt('Could not track the lesion', keep);
      }}
      onClose={onClose}
    >
      {choices.length > 0 && (
        <Field label="Lesion">
          <Select
            value={chosen}
            none="One that is not tracked yet"
            options={choices.map((one) => [one.uid, labelOf(one)] as const)}
            onChange={choose}
          />
        </Field>
      )}
      {!known && (
        <>
          <Field label="Name">
            <input
              value={name}
              maxLength={64}
              onFocus={({ target }) => target.select()}
              onChange={({ target }) => change({ name: target.value })}
            />
          </Field>
          <div className="two-columns">
            <Field label="Site">
              <Select<Organ | ''>
                value={organ}
                none="Choose…"
                options={ORGANS}
                onChange={(to) => change({ organ: to })}
              />
            </Field>
            <Field label="Kind">
              <Select value={role} options={roleLabels} onChange={(to) => change({ role: to })} />
            </Field>
          </div>
        </>
      )}
      {size && !size.short && (known ?? organ) && (
        <p className="muted">
          This length counts as its {isNode(known ?? { organ: organ || 'Other' }) ? 'short' : 'long'} axis.
        </p>
      )}
    </ActionDialog>
  );
}

export function showLesionDialog(subject: Subject): void {
  const { size, unusable } = subject.measurement?.figures ?? {};
  if (unusable && !size) return toast(`It cannot be tracked. ${unusable}`, { tone: 'warning' });
  showDialog((close) => <LesionDialog {...subject} onClose={close} />);
}
