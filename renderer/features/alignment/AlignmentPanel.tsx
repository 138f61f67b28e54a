import {
  ArrowDown,
  ArrowLeft,
  ArrowRight,
  ArrowUp,
  ChevronsDown,
  ChevronsUp,
  RotateCcw,
  RotateCw,
  type LucideIcon,
} from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { formatDate } from '#app/dicom/format';
import { degreesOf } from '#app/imaging/rigid';
import { changeShownBy, cutAt, titleOf } from '#app/view/pet';
import { planeAt } from '#app/view/space';
import { Button, IconButton } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import { wordedMenu } from '../../ui/components/worded-menu';
import type { TabProps } from '../../viewer/extensions';
import { refuseMatches } from '../../viewer/positions';
import { alignPair, isRunning, useAttempts } from './automatic';
import { cutAlike, isBlended, nudge, toggleBlend, type Nudge } from './checking';
import { usePairs, type Pair } from './pairs';
import { methodOf, saveDifference, saveRegistration } from './save';
import { Aligning, standingOf } from './Status';
import { useUnapplied } from './Watcher';

const STEPS = [0.2, 1, 5];
const NEEDS_PLANE = 'Show this study in a slice or a plane.';

const nudges: [string, LucideIcon, Nudge][] = [
  ['left', ArrowLeft, [-1, 0, 0, 0]],
  ['right', ArrowRight, [1, 0, 0, 0]],
  ['up', ArrowUp, [0, -1, 0, 0]],
  ['down', ArrowDown, [0, 1, 0, 0]],
  ['away from you', ChevronsUp, [0, 0, 1, 0]],
  ['towards you', ChevronsDown, [0, 0, -1, 0]],
  ['anticlockwise', RotateCcw, [0, 0, 0, -1]],
  ['clockwise', RotateCw, [0, 0, 0, 1]],
];

function Nudges({ pair }: { pair: Pair }): ReactElement {
  const [step, setStep] = useState(1);
  const nameOf = (size: number): string => `${size} mm or ${size}°`;
  return (
    <>
      {wordedMenu(
        `Nudge by ${nameOf(step)}`,
        STEPS.map((size) => ({ label: nameOf(size), checked: size === step, run: () => setStep(size) })),
      )}
      <div className="nudges" role="toolbar" aria-label="Nudge">
        {nudges.map(([name, icon, way]) => (
          <IconButton
            key={name}
            icon={icon}
            label={`Nudge ${name}`}
            disabled={!planeAt(pair.fixed)}
            reason={NEEDS_PLANE}
            onClick={() => nudge(pair, way.map((part) => part * step) as Nudge)}
          />
        ))}
      </div>
    </>
  );
}

function Actions({ pair }: { pair: Pair }): ReactElement {
  const { fixed, moving, route } = pair;
  const [own, other] = [fixed, moving].map(({ base }) => base.series.modality);
  const isChange = [fixed, moving].some(({ base }) => changeShownBy(base));
  const refuse = (): void =>
    refuseMatches(
      fixed.tabId,
      route!.steps.length === 1 ? route!.steps : [{ from: moving.space, to: fixed.space }],
    );
  const more = [
    {
      label: 'Cut it in the same plane',
      disabled: !planeAt(fixed),
      reason: NEEDS_PLANE,
      run: () => attempt('Could not reformat', () => cutAlike(pair)),
    },
    {
      label: 'Subtract it from this study',
      needs: 'objects.store' as const,
      disabled: own !== other || isChange,
      reason: isChange
        ? 'One of the two is a subtraction or a map already. Show the series that it was made from.'
        : `${other} cannot be subtracted from ${own}.`,
      run: () => attempt('Could not subtract', () => saveDifference(pair)),
    },
    {
      label: 'Save as a registration object',
      needs: 'objects.store' as const,
      run: () => attempt('Could not save', () => saveRegistration(pair)),
    },
    { label: 'Align again', run: () => void alignPair(pair, true) },
  ];
  return (
    <>
      <div className="alignment-actions">
        <Button
          aria-pressed={isBlended(pair)}
          disabled={!cutAt(fixed)}
          title={cutAt(fixed) ? undefined : NEEDS_PLANE}
          onClick={() => attempt('Could not blend', () => toggleBlend(pair))}
        >
          Blend
        </Button>
        <Button onClick={refuse}>Refuse</Button>
        {wordedMenu('More', more)}
      </div>
      <Nudges pair={pair} />
    </>
  );
}

function PairCard({ pair }: { pair: Pair }): ReactElement {
  const { fixed, moving, route, refusal } = pair;
  const tried = useAttempts((all) => all[pair.key]);
  const failure = tried && !isRunning(tried) && tried.failure;
  const name =
    moving.study === fixed.study ? titleOf(moving.base) : formatDate(moving.study.row.date) || 'No date';
  return (
    <div className="alignment" role="group" aria-label={name}>
      <strong>
        {name}: {standingOf(pair).toLowerCase()}
      </strong>
      {route && (
        <p className="muted">
          {methodOf(route)}. It is turned by {degreesOf(route.rigid).toFixed(1)}°. Breathing and bending are
          not corrected.
        </p>
      )}
      {refusal && <p className="muted">You have refused the alignment.</p>}
      {failure && (
        <p className="alignment-failure">
          {route && 'The alignment is left as it was. '}
          {failure}
        </p>
      )}
      {isRunning(tried) ? (
        <Aligning pair={pair} />
      ) : route ? (
        <Actions pair={pair} />
      ) : (
        <Button onClick={() => void alignPair(pair, true)}>Align</Button>
      )}
    </div>
  );
}

export function AlignmentPanel({ tabId }: TabProps): ReactElement {
  const pairs = usePairs(tabId);
  const unapplied = useUnapplied();
  const uids = new Set(pairs.flatMap(({ fixed, moving }) => [fixed.study.row.uid, moving.study.row.uid]));
  return (
    <div className="alignments">
      {pairs.map((pair) => (
        <PairCard key={pair.moving.space} pair={pair} />
      ))}
      {[...uids]
        .flatMap((uid) => unapplied[uid] ?? [])
        .map((text, i) => (
          <p key={i} className="alignment-failure">
            {text}
          </p>
        ))}
    </div>
  );
}
