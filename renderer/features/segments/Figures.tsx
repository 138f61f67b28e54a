import { useEffect, useState, type ReactElement } from 'react';
import type { PartMeasures } from '#app/analysis/segment/measure';
import { messageOf } from '#app/base/errors';
import { leanScaleOf, type SuvScale } from '#app/imaging/suv';
import { SUV_UNIT } from '#app/imaging/values';
import { formatQuantity } from '#app/objects/markup/labels';
import { isPet } from '#app/view/pet';
import { volumeKeyOf } from '../../pixels/stacks';
import { useObject } from '../../ui/objects';
import { volumeFor, type Placed } from './parts';
import { onThread } from '../../pixels/analysis/tasks';

/** The figures of a part as it now is, never those of an earlier mask or of images that were since replaced. */
function useMeasures(tabId: string, { stack, layout, mask }: Placed): PartMeasures | string | undefined {
  const [result, setResult] = useState<{ mask: unknown; key: string; value: PartMeasures | string }>();
  const key = volumeKeyOf(stack);
  useEffect(() => {
    const stop = new AbortController();
    void volumeFor(tabId, { stack, layout })
      .then((volume) => onThread(stop.signal, (tasks) => tasks.measurePart(volume, mask)))
      .catch(messageOf)
      .then((value) => stop.signal.aborted || setResult({ mask, key, value }));
    return () => stop.abort();
  }, [tabId, stack, layout, mask, key]);
  return result?.mask === mask && result.key === key ? result.value : undefined;
}

const figure = (value: number): string => String(Number(value.toPrecision(value < 1000 ? 3 : 4)));

function linesOf(
  { millilitres, axes, values, unit }: PartMeasures,
  lean: SuvScale | undefined,
): [string, string][] {
  const inUnit = (value: number): string => formatQuantity({ name: 'mean', value, unit });
  const isSuv = unit === SUV_UNIT;
  const lines: ([string, string] | false | undefined)[] = [
    [isSuv ? 'Volume (MTV)' : 'Volume', `${figure(millilitres)} mL`],
    axes && ['Axes', `${axes.long.millimetres.toFixed(1)} × ${axes.short.millimetres.toFixed(1)} mm`],
    values && ['Mean', inUnit(values.mean)],
    values && ['SD', inUnit(values.deviation)],
    values && ['Min', inUnit(values.min)],
    values && ['Max', inUnit(values.max)],
    values?.peak !== undefined && ['Peak', inUnit(values.peak)],
    values && isSuv && ['TLG', `${figure(values.mean * millilitres)} g`],
    ...Object.entries({ mean: values?.mean, max: values?.max, peak: values?.peak }).map(
      ([name, value]): [string, string] | undefined =>
        isSuv && value !== undefined && lean && 'factor' in lean
          ? [`SUL ${name}`, (value * lean.factor).toFixed(2)]
          : undefined,
    ),
  ];
  return lines.filter((line) => Array.isArray(line));
}

export function Figures({ tabId, of }: { tabId: string; of: Placed }): ReactElement {
  const measures = useMeasures(tabId, of);
  const { dataSet } = useObject(isPet(of.stack) ? of.stack.images[0] : undefined);
  const lean = dataSet && leanScaleOf(dataSet);
  if (typeof measures !== 'object') return <p className="muted">{measures ?? 'Measuring…'}</p>;
  return (
    <>
      <dl className="part-figures">
        {linesOf(measures, lean).map(([name, value]) => (
          <div key={name}>
            <dt className="muted">{name}</dt> <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {measures.unit === SUV_UNIT && lean && 'missing' in lean && (
        <p className="muted">No SUL. {lean.missing}</p>
      )}
      {measures.notes.map((note) => (
        <p key={note} className="part-note">{`${note.replace(/\.$/, '')}.`}</p>
      ))}
    </>
  );
}
