import './overlays.css';
import { LocateFixed } from 'lucide-react';
import { useEffect, type ReactElement } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { formatDate } from '#app/dicom/format';
import { isDrawable, type Part } from '#app/volume/overlays/solid';
import { seriesName } from '#app/view/study';
import { IconButton } from '../../../ui/components/Button';
import { attempt } from '../../../ui/components/toast';
import { useStudies } from '../../../viewer/api';
import type { TabProps } from '../../../viewer/extensions';
import { useViewer } from '../../../viewer/store';
import { loadSet, setsIn, useSets, type SetRef } from './sets';
import { goToPart, partsOn, switchParts } from './show';

const FAILED = 'Could not show it';

function PartList({ tabId, of, title }: TabProps & { of: SetRef; title: string }): ReactElement {
  useEffect(() => void loadSet(of), [of]);
  const { set, failure } = useSets((sets) => sets[of.key]) ?? {};
  const on = useViewer(useShallow(() => partsOn(tabId, of)));
  const drawable = set?.parts.filter(isDrawable) ?? [];
  const box = (parts: Part[]): ReactElement => (
    <input
      type="checkbox"
      disabled={!parts.some(isDrawable)}
      checked={parts.length > 0 && parts.every(({ number }) => on.includes(number))}
      onChange={({ target }) =>
        void attempt(FAILED, () => switchParts(tabId, of, set!, parts, target.checked))
      }
    />
  );
  return (
    <div className="part-set">
      <label>
        {box(drawable)}
        <strong className="ellipsis">{title}</strong>
      </label>
      {!set && <p className="muted">{failure ?? 'Reading…'}</p>}
      <ul>
        {set?.parts.map((part, i) => (
          <li key={i}>
            <label title={part.name}>
              {box([part])}
              <span className="part-colour" style={{ background: `rgb(${part.colour.join()})` }} />
              <span className="ellipsis">{part.name}</span>
            </label>
            {isDrawable(part) && (
              <IconButton
                icon={LocateFixed}
                label={`Go to ${part.name}`}
                onClick={() => void attempt(FAILED, () => goToPart(tabId, of, set, part))}
              />
            )}
            {part.omission && <p className="muted">{part.omission}</p>}
          </li>
        ))}
      </ul>
    </div>
  );
}

export function OverlaysPanel({ tabId }: TabProps): ReactElement[] {
  const studies = Object.values(useStudies(tabId));
  return studies.flatMap((study) =>
    setsIn(study).map((ref) => {
      const date = studies.length > 1 && formatDate(study.row.date, navigator.language);
      const title = [ref.series.description || `${seriesName(ref.series)} · ${ref.series.modality}`, date]
        .filter(Boolean)
        .join(' · ');
      return <PartList key={ref.key} tabId={tabId} of={ref} title={title} />;
    }),
  );
}
