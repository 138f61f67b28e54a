import { X } from 'lucide-react';
import { useDeferredValue, useMemo, useState, type ReactElement } from 'react';
import { histogramOf, type Histogram } from '#app/imaging/histogram';
import { unitOf } from '#app/imaging/values';
import { markupsOn } from '#app/objects/markup/drawn';
import { formatQuantity } from '#app/objects/markup/labels';
import { kinds } from '#app/objects/markup/markup';
import { figureOf } from '#app/objects/markup/measure';
import { count } from '../../platform/count';
import { draftKeyOf } from '../../platform/draft-key';
import { IconButton } from '../../ui/components/Button';
import { useActiveViewport } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import { useMarkups, useMarkupStore } from './store';

const HEIGHT = 80;

function Bars({ histogram, unit }: { histogram: Histogram; unit: string }): ReactElement {
  const { bins, min, max, mean, deviation } = histogram;
  const [pointed, setPointed] = useState<number>();
  const [logarithmic, setLogarithmic] = useState(false);
  const sized = logarithmic ? Math.log1p : Number;
  const most = sized(Math.max(...bins.map((bin) => bin.count)));
  const say = (value: number, withUnit = unit): string =>
    formatQuantity({ name: 'minimum', value, unit: withUnit });
  const bin = pointed === undefined ? undefined : bins[pointed];
  return (
    <>
      <svg
        viewBox={`0 0 ${bins.length} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={`Histogram from ${say(min)} to ${say(max)}`}
        onPointerMove={({ clientX, currentTarget }) => {
          const { left, width } = currentTarget.getBoundingClientRect();
          setPointed(Math.floor(((clientX - left) / width) * bins.length));
        }}
        onPointerLeave={() => setPointed(undefined)}
      >
        {bins.map((one, i) => {
          const height = one.count && Math.max(1, (sized(one.count) / most) * (HEIGHT - 2));
          return (
            <rect key={i} x={i} y={HEIGHT - height} width={1} height={height} data-pointed={i === pointed} />
          );
        })}
      </svg>
      <div className="histogram-row">
        <span>{say(min)}</span>
        <span>{say(max)}</span>
      </div>
      <div className="histogram-reading">
        {bin?.count
          ? `${bin.min < bin.max ? `${say(bin.min, '')} to ` : ''}${say(bin.max)}: ${count(bin.count, 'pixel')}`
          : `Mean ${formatQuantity({ name: 'mean', value: mean, unit })}, SD ${formatQuantity({ name: 'deviation', value: deviation, unit: '' })}`}
      </div>
      <div className="histogram-row">
        {count(histogram.count, 'pixel')}
        <label>
          <input
            type="checkbox"
            checked={logarithmic}
            onChange={({ target }) => setLogarithmic(target.checked)}
          />
          Logarithmic
        </label>
      </div>
    </>
  );
}

/** Of the selected region if it was drawn on the active image, and else of that image. */
export function HistogramPlot({ tabId }: TabProps): ReactElement {
  const { study, image, frame: loaded } = useActiveViewport(tabId) ?? {};
  const markups = useMarkups(draftKeyOf(study?.row));
  const selected = useMarkupStore((state) => state.selected);
  const region = image && markupsOn(markups, image).find((one) => one.id === selected && figureOf(one));
  // Counting a large image must not hold up scrolling.
  const subject = useDeferredValue(
    useMemo(() => (loaded && !loaded.draft ? { frame: loaded, region } : undefined), [loaded, region]),
  );
  const histogram = useMemo(
    () => subject && histogramOf(subject.frame, subject.region && figureOf(subject.region)),
    [subject],
  );
  return (
    <figure className="profile histogram">
      <figcaption className="histogram-row">
        Histogram of the {subject?.region ? kinds[subject.region.kind].label.toLowerCase() : 'image'}
        <IconButton
          icon={X}
          label="Close the histogram"
          onClick={() => useMarkupStore.setState({ histogram: false })}
        />
      </figcaption>
      {subject && histogram ? (
        <Bars histogram={histogram} unit={unitOf(subject.frame)} />
      ) : (
        <p className="histogram-empty">{subject && 'It has no grey values.'}</p>
      )}
    </figure>
  );
}
