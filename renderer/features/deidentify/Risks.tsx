import { useState, type ReactElement } from 'react';
import type { Deidentification, Likeness, Survey } from '#app/contract/deidentify/profiles';
import { riskWords, type Risk } from '#app/objects/identifying';
import { count } from '../../platform/count';
import { Button } from '../../ui/components/Button';
import { DropdownMenu } from '../../ui/components/Menu';
import { BlackoutDialog } from './BlackoutDialog';

interface Props {
  source: string;
  survey: Survey;
  /** The profile puts a note in place of documents and of reports' text. */
  replacesContent: boolean;
  /** What stays marked as still identifying will not be sent. */
  withholds: boolean;
  value: Deidentification;
  onChange(change: Partial<Deidentification>): void;
}

/** What may identify the patient besides attributes, and what to do about each kind. */
export function Risks({ source, survey, replacesContent, withholds, value, onChange }: Props): ReactElement {
  const { reviewed, excluded, blackouts } = value;
  const [drawing, setDrawing] = useState<Likeness>();
  const rectanglesOf = ({ likeness }: Likeness): Deidentification['blackouts'][number]['rectangles'] =>
    blackouts.find((one) => one.likeness === likeness)?.rectangles ?? [];
  const choose = (risk: Risk, way: string): void => {
    const within = (list: Risk[], name: string): Risk[] => [
      ...list.filter((one) => one !== risk),
      ...(way === name ? [risk] : []),
    ];
    onChange({ reviewed: within(reviewed, 'reviewed'), excluded: within(excluded, 'excluded') });
  };
  const blackoutLabel =
    blackouts.length > 0
      ? `Blacked out on ${count(blackouts.length, 'kind')} of image…`
      : 'Black out text in images…';
  const kinds = survey.likenesses.toSorted((a, b) => Number(!a.risk) - Number(!b.risk));
  return (
    <>
      {(Object.entries(survey.risks) as [Risk, number][]).map(([risk, total]) => {
        const replaced = replacesContent && (risk === 'document' || risk === 'report');
        return (
          <label key={risk} className="risk">
            {riskWords[risk]}: {total}
            <select
              value={excluded.includes(risk) ? 'excluded' : reviewed.includes(risk) ? 'reviewed' : 'kept'}
              onChange={({ target }) => choose(risk, target.value)}
            >
              <option value="kept">
                {replaced
                  ? 'Keep, with a note in place of the content'
                  : withholds
                    ? 'Withhold, unless blacked out'
                    : 'Keep, marked as still identifying'}
              </option>
              {!replaced && <option value="reviewed">Keep: I have checked them</option>}
              <option value="excluded">Leave out</option>
            </select>
          </label>
        );
      })}
      {kinds.length === 1 && <Button onClick={() => setDrawing(kinds[0])}>{blackoutLabel}</Button>}
      {kinds.length > 1 && (
        <DropdownMenu
          items={kinds.map((kind) => ({
            label: `${kind.label}, ${count(kind.uids.length, 'image')}`,
            checked: rectanglesOf(kind).length > 0,
            run: () => setDrawing(kind),
          }))}
        >
          <Button>{blackoutLabel}</Button>
        </DropdownMenu>
      )}
      {drawing && (
        <BlackoutDialog
          source={source}
          images={drawing}
          rectangles={rectanglesOf(drawing)}
          onClose={() => setDrawing(undefined)}
          onDone={(rectangles) => {
            const { likeness } = drawing;
            onChange({
              blackouts: [
                ...blackouts.filter((one) => one.likeness !== likeness),
                ...(rectangles.length > 0 ? [{ likeness, rectangles }] : []),
              ],
            });
            setDrawing(undefined);
          }}
        />
      )}
    </>
  );
}
