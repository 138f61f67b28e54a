import './tracking.css';
import { Ellipsis, LocateFixed } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Proposal } from '#app/analysis/track/counterpart';
import { byMoment, dateText } from '#app/analysis/track/course';
import { statesFor, type Lesion } from '#app/analysis/track/lesion';
import { findingText, lesionText, stateLabels } from '#app/analysis/track/words';
import { CommandButton } from '../../commands/CommandButton';
import { Button, IconButton } from '../../ui/components/Button';
import { confirm } from '../../ui/components/confirm';
import { DropdownMenu, type MenuEntry } from '../../ui/components/Menu';
import { attempt } from '../../ui/components/toast';
import { wordedMenu } from '../../ui/components/worded-menu';
import type { TabProps } from '../../viewer/extensions';
import { activeId, cellOf, studyUidOf, useViewer } from '../../viewer/store';
import { describe, forgo, pair, setBaseline, setState, takeBackIn } from './changes';
import { showLesionDialog } from './LesionDialog';
import {
  findingIn,
  NOT_THE_PATIENT,
  untrackedIn,
  usePatient,
  type Patient,
  type PatientStudy,
} from './patient';
import { expectedPlace, goToLesion, NOT_ALIGNED, proposalsFor, useAlignment } from './places';
import { Verdict } from './Verdict';

type Subject = TabProps & { patient: Patient; study: PatientStudy };

const change = (work: () => Promise<unknown>) => (): unknown => attempt('Could not change the lesion', work);

const bringIntoView = (element: HTMLElement | null): void =>
  void element?.scrollIntoView({ block: 'nearest' });

function lesionMenu({ tabId, patient, study }: Subject, lesion: Lesion): MenuEntry[] {
  const finding = findingIn(patient, study.uid, lesion.uid);
  const remove = async (): Promise<void> => {
    const message = 'It leaves the table at every date. Its measurements stay on their images.';
    if (await confirm({ title: `Stop tracking ${lesion.name}?`, message, action: 'Stop tracking' }))
      await describe(tabId, patient, lesion, { removed: true });
  };
  return [
    ...statesFor[lesion.role].map((state) => ({
      label: stateLabels[state],
      checked: finding?.state === state,
      run: change(() => setState(patient, study, lesion, state)),
    })),
    {
      label: 'Clear it in this study',
      disabled: !finding,
      run: change(() => setState(patient, study, lesion, undefined)),
    },
    'separator',
    { label: 'Edit…', run: () => showLesionDialog({ tabId, patient, study, edited: lesion }) },
    { label: 'Stop tracking it…', danger: true, run: change(remove) },
  ];
}

function LesionCard({
  lesion,
  proposal,
  ...subject
}: Subject & { lesion: Lesion; proposal: Proposal | undefined }): ReactElement {
  const { tabId, patient, study } = subject;
  const finding = findingIn(patient, study.uid, lesion.uid);
  const others = patient.course.points
    .flatMap(({ visits }) => visits)
    .filter(({ studyUid }) => studyUid !== study.uid && findingIn(patient, studyUid, lesion.uid));
  const other =
    others.findLast((visit) => byMoment(visit, { ...study, studyUid: study.uid }) < 0) ?? others[0];
  const proposed = study.measurements.find(({ id }) => id === proposal?.measurement);
  return (
    <li className="lesion-card" aria-label={lesion.name}>
      <div className="lesion-line">
        <span className="lesion-name">
          <bdi className="ellipsis">{lesion.name}</bdi> <small>{lesionText(lesion)}</small>
        </span>
        <IconButton
          icon={LocateFixed}
          label={finding?.size ? 'Go to it' : 'Go to where it is expected'}
          onClick={() => goToLesion(tabId, patient, study, lesion)}
        />
        <DropdownMenu items={() => lesionMenu(subject, lesion)} keepsFocus={false}>
          <IconButton icon={Ellipsis} label="Assess or change it" />
        </DropdownMenu>
      </div>
      {other && (
        <div className="lesion-line muted">
          <span>{dateText(other.date)}</span>{' '}
          <span>{findingText(findingIn(patient, other.studyUid, lesion.uid)!)}</span>
        </div>
      )}
      <div className="lesion-line">
        <span className="muted">{dateText(study.date) || 'No date'}</span>{' '}
        <span className={finding ? undefined : 'muted'}>
          {finding ? findingText(finding) : 'Not assessed'}
        </span>
      </div>
      {finding?.unusable && <p className="lesion-warning">{finding.unusable}</p>}
      {proposed && (
        <div key={proposed.id} ref={bringIntoView} className="lesion-line lesion-proposal">
          <p>
            {findingText(proposed.figures)} lies {proposal!.millimetres.toFixed(0)} mm from where it is
            expected.
          </p>
          <Button onClick={change(() => pair(tabId, patient, study, lesion, proposed.id))}>Pair</Button>
        </div>
      )}
    </li>
  );
}

function Lesions(subject: Subject): ReactElement {
  const { tabId, patient, study } = subject;
  const {
    course: { lesions, points },
    own,
    notices,
  } = patient;
  useAlignment(tabId);
  const proposals = proposalsFor(tabId, patient, study);
  const untracked = untrackedIn(patient, study);
  const isUnaligned = lesions.some(
    (lesion) =>
      !findingIn(patient, study.uid, lesion.uid) &&
      expectedPlace(tabId, patient, study, lesion) === NOT_ALIGNED,
  );
  const isBaseline = points.some(({ visits }) =>
    visits.some((visit) => visit.studyUid === own.uid && visit.isBaseline),
  );
  const more = (): MenuEntry[] => [
    ...untracked.map((measurement) => ({
      label: [measurement.name, measurement.markup && findingText(measurement.figures)]
        .filter(Boolean)
        .join(': '),
      run: () => showLesionDialog({ ...subject, measurement }),
    })),
    { label: 'A lesion without a measurement…', run: () => showLesionDialog(subject) },
    'separator',
    {
      label: `Begin a new baseline on ${dateText(own.date) || 'this study'}`,
      checked: isBaseline,
      disabled: !own.date,
      reason: 'The study has no date.',
      run: () => setBaseline(patient, !isBaseline),
    },
    ...patient.absent.map(({ uid, date, isForgone }) => ({
      label: `Leave out the study of ${dateText(date)}`,
      checked: isForgone,
      run: () => (isForgone ? takeBackIn(patient, uid) : forgo(patient, [uid])),
    })),
  ];
  return (
    <div className="lesions-panel">
      <div className="lesion-line" role="toolbar" aria-label="Lesions">
        <CommandButton id="axesTool" />
        <CommandButton id="trackLesion" />
        <CommandButton id="lesionTable" />
        <span className="spacer" />
        {wordedMenu('Track', more)}
      </div>
      {lesions.length === 0 && <p className="muted">Measure or segment a lesion, and then track it.</p>}
      {notices.map((text) => (
        <p key={text} className="muted">
          {text}
        </p>
      ))}
      {isUnaligned && (
        <p className="muted">No counterparts are proposed, since this study is not aligned with the other.</p>
      )}
      <ul>
        {lesions.map((lesion) => (
          <LesionCard
            key={lesion.uid}
            {...subject}
            lesion={lesion}
            proposal={proposals.find((one) => one.lesion === lesion.uid)}
          />
        ))}
      </ul>
      <Verdict tabId={tabId} patient={patient} />
    </div>
  );
}

/** The patient's lesions, as the study in the active viewport shows them. */
export function LesionsPanel({ tabId }: TabProps): ReactElement | undefined {
  const patient = usePatient(tabId);
  const shownUid = useViewer((state) => studyUidOf(cellOf(activeId(tabId), state)));
  if (patient === undefined) return undefined;
  const study = typeof patient === 'object' && patient.studies.find(({ uid }) => uid === (shownUid ?? uid));
  if (study) return <Lesions tabId={tabId} patient={patient} study={study} />;
  return (
    <div className="lesions-panel">
      <p className="lesion-warning">{typeof patient === 'string' ? patient : NOT_THE_PATIENT}</p>
    </div>
  );
}
