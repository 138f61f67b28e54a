import type { ReactElement } from 'react';
import { widthsOf } from '#app/analysis/vessel/section';
import type { Marks } from '#app/analysis/vessel/stenosis';
import { byArea, inMm, inMm2, methodOf } from '#app/analysis/vessel/wording';
import type { ViewerStudy } from '#app/view/study';
import { Button } from '../../ui/components/Button';
import type { TabProps } from '../../viewer/extensions';
import { scrollTo } from '../../viewer/store';
import { cellsOfPath, changePath, ofKind, PATH_COLOUR, useVolumeCells, type Path } from '../volume';
import { CalibrePlot } from './CalibrePlot';
import { COLOURS, useMeasured } from './measured';

const Figure = ({
  name,
  colour,
  children,
}: {
  name: string;
  colour?: string;
  children: string;
}): ReactElement => (
  <div>
    <dt className="muted">
      {colour && <i style={{ background: colour }} />}
      {name}
    </dt>{' '}
    <dd>{children}</dd>
  </div>
);

export function VesselFigures({
  tabId,
  study,
  path,
}: TabProps & { study: ViewerStudy; path: Path }): ReactElement {
  const measured = useMeasured(tabId, study, path);
  const [cut] = ofKind(cellsOfPath(useVolumeCells(tabId), study, path), 'sections');
  if (measured === undefined) return <p className="muted">Measuring…</p>;
  if (typeof measured === 'string') return <p className="path-note">{measured}</p>;
  const { calibre, found } = measured;
  const { sections, pitch } = calibre;
  const marks = path.vessel!;
  const index = cut && Math.min(sections.length - 1, Math.round((cut.index * cut.recipe.spacing) / pitch));
  const here = index !== undefined && sections[index]!.diameter > 0 ? sections[index] : undefined;
  const setMarks = (vessel: Marks): void => void changePath(study, path.id, { vessel });
  const mark = (name: keyof Marks, at: number): void =>
    setMarks({ ...marks, [name]: sections[at]!.position });
  const sized = (diameter: number): string => `${inMm(diameter)}, ${inMm2(diameter)}`;
  return (
    <>
      {typeof found === 'string' ? (
        <p className="path-note">No stenosis is given. {found}</p>
      ) : (
        <dl>
          <Figure name="Stenosis">{`${Math.round(found.stenosis)}%, by area ${Math.round(byArea(found))}%`}</Figure>
          <Figure name={marks.narrowest ? 'Chosen place' : 'Narrowest'} colour={COLOURS.narrowest}>
            {sized(sections[found.narrowest]!.diameter)}
          </Figure>
          <Figure name={marks.reference ? 'Reference' : 'Trend there'} colour={COLOURS.reference}>
            {sized(found.healthy)}
          </Figure>
        </dl>
      )}
      <CalibrePlot
        {...measured}
        index={index ?? 0}
        onGo={(to) => cut && scrollTo(cut, Math.round((to * pitch) / cut.recipe.spacing))}
        onMark={mark}
      />
      <dl>
        {index !== undefined && (
          <Figure name={`At ${inMm(index * pitch)}`} colour={PATH_COLOUR}>
            {here ? sized(here.diameter) : 'No lumen'}
          </Figure>
        )}
        {here && (
          <Figure name="Least × greatest">{`${widthsOf(here)
            .map((width) => width.toFixed(1))
            .join(' × ')} mm`}</Figure>
        )}
        <Figure name="Length">{inMm(calibre.length)}</Figure>
      </dl>
      <div className="path-actions">
        <Button disabled={!here} onClick={() => mark('narrowest', index!)}>
          Narrowest here
        </Button>
        <Button disabled={!here} onClick={() => mark('reference', index!)}>
          Reference here
        </Button>
        {(marks.narrowest ?? marks.reference) && (
          <Button onClick={() => setMarks({})}>Automatic places</Button>
        )}
      </div>
      <p className="muted">{methodOf(calibre, path.origin, calibre.unit)}</p>
    </>
  );
}
