import './vessels.css';
import { Eye, EyeOff, Trash2, Undo2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { inMm } from '#app/analysis/vessel/wording';
import type { ViewerStudy } from '#app/view/study';
import { lengthOf, smoothed } from '#app/volume/path';
import { CommandButton } from '../../commands/CommandButton';
import { draftKeyOf } from '../../platform/draft-key';
import { IconButton } from '../../ui/components/Button';
import { Tick } from '../../ui/components/Tick';
import { attempt } from '../../ui/components/toast';
import { useActiveViewport, useViewer } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import {
  cellsOfPath,
  changePath,
  closePath,
  deletePath,
  pathDrafts,
  showPath,
  stackOfPath,
  undoEdit,
  useEarlierShapes,
  useVolumeCells,
  type Path,
} from '../volume';
import { useStart, VESSEL_TOOL } from './tool';
import { VesselFigures } from './VesselFigures';

function PathCard({ tabId, study, path }: TabProps & { study: ViewerStudy; path: Path }): ReactElement {
  const isShown = cellsOfPath(useVolumeCells(tabId), study, path).length > 0;
  const canUndo = useEarlierShapes((all) => Boolean(all[path.id]?.length));
  const change = (to: Partial<Path>): void => void changePath(study, path.id, to);
  const toggle = (): void =>
    isShown ? closePath(tabId, path.points) : showPath(tabId, study, path, path.vessel?.narrowest);
  return (
    <li className="path-card" aria-label={path.name} aria-current={isShown}>
      <div className="path-row">
        <input
          aria-label="Name of the path"
          key={path.name}
          defaultValue={path.name}
          maxLength={64}
          onBlur={({ target }) => {
            target.value = target.value.trim() || path.name;
            if (target.value !== path.name) change({ name: target.value });
          }}
          onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
        />
        {canUndo && (
          <IconButton icon={Undo2} label="Undo the edit" onClick={() => undoEdit(tabId, study, path)} />
        )}
        <IconButton
          icon={isShown ? Eye : EyeOff}
          label={isShown ? 'Close its views' : 'Show its views'}
          onClick={() => void attempt('Could not show the path', toggle)}
        />
        <IconButton icon={Trash2} label="Delete the path" onClick={() => deletePath(tabId, study, path)} />
      </div>
      {!stackOfPath(study, path) && <p className="path-note">Its series is not here.</p>}
      {isShown && (
        <>
          {path.vessel ? (
            <VesselFigures tabId={tabId} study={study} path={path} />
          ) : (
            <p className="muted">{`${inMm(lengthOf(smoothed(path.points)))} long.`}</p>
          )}
          <Tick checked={!!path.vessel} onChange={(on) => change({ vessel: on ? {} : undefined })}>
            Measure and report the lumen
          </Tick>
        </>
      )}
    </li>
  );
}

/** The paths of the study in the active viewport. */
export function PathsPanel({ tabId }: TabProps): ReactElement | undefined {
  const study = useActiveViewport(tabId)?.study;
  const paths = pathDrafts.use(draftKeyOf(study?.row));
  const tracing = useViewer((state) => state.tool === VESSEL_TOOL);
  const begun = useStart((state) => state.start?.tabId === tabId);
  if (!study) return undefined;
  return (
    <div className="paths-panel">
      <div className="path-row">
        <CommandButton id="vesselTool" text="Trace a vessel" />
      </div>
      {tracing && (
        <p className="muted" role="status">
          {begun ? 'Now click in it at the other end.' : 'Click in the vessel at one end of the stretch.'}
        </p>
      )}
      <ul>
        {paths?.map((path) => (
          <PathCard key={path.id} tabId={tabId} study={study} path={path} />
        ))}
      </ul>
    </div>
  );
}
