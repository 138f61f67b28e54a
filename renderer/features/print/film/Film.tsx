import '../../../viewer/toolbar.css';
import './film.css';
import { ChevronDown, Film as FilmIcon } from 'lucide-react';
import { useMemo, useState, type ReactElement } from 'react';
import { CommandButton } from '../../../commands/CommandButton';
import { commands, type CommandId } from '../../../commands/table';
import { Button } from '../../../ui/components/Button';
import { DropdownMenu } from '../../../ui/components/Menu';
import { Select } from '../../../ui/components/Select';
import { showScreen } from '../../../ui/navigation';
import { FilmPanel } from './FilmPanel';
import { cellMenu, Sheets, type SheetSize } from './Sheets';
import { useWarnings, Warnings } from './Warnings';
import { WindowControls } from './WindowControls';
import { sheetsOrNone } from './selection-keys';
import { useFilm } from './store';

const sizes: Record<SheetSize, string> = { overview: 'Overview', sheet: 'Whole sheet', width: 'Full width' };

const buttons = (...ids: CommandId[]): ReactElement[] => ids.map((id) => <CommandButton key={id} id={id} />);

function Empty(): ReactElement {
  const key = (id: CommandId): ReactElement | undefined => {
    const [chord] = commands[id].keys ?? [];
    return chord ? <kbd>{chord}</kbd> : undefined;
  };
  return (
    <div className="placeholder">
      <FilmIcon aria-hidden />
      <h1>The film is empty</h1>
      <p>
        In the viewer, add the view {key('filmAddView')} or its series {key('filmAddSeries')}
      </p>
      <p>In the worklist, choose Add to film, or drag a series onto the Film tab.</p>
      <Button onClick={() => showScreen('worklist')}>Choose a study</Button>
    </div>
  );
}

export function Film(): ReactElement | false {
  const composition = useFilm((state) => state.composition);
  const loaded = useFilm((state) => state.loaded);
  const sheets = useMemo(() => sheetsOrNone(composition), [composition]);
  const warnings = useWarnings();
  const [size, setSize] = useState<SheetSize>('sheet');
  return (
    loaded && (
      <>
        <div className="viewer-toolbar film-toolbar" role="toolbar" aria-label="Film">
          {buttons('filmArrange', 'filmWindow', 'filmZoom', 'filmPan')}
          <CommandButton id="filmAll" text="All images" />
          <hr />
          <WindowControls />
          <hr />
          {buttons(
            'filmLeft',
            'filmRight',
            'filmMirror',
            'filmUpend',
            'filmNegative',
            'filmFit',
            'filmAsFiled',
          )}
          <hr />
          <DropdownMenu items={cellMenu}>
            <Button variant="quiet">
              Cells
              <ChevronDown aria-hidden />
            </Button>
          </DropdownMenu>
          {buttons('filmRemove', 'filmUndo', 'filmRedo')}
          <span className="spacer" />
          <Select aria-label="Size on the screen" value={size} options={sizes} onChange={setSize} />
          <CommandButton id="filmClear" text="Clear" />
        </div>
        <div className="film">
          <div className="film-main">
            <Warnings warnings={warnings} />
            {composition.cells.length === 0 ? (
              <Empty />
            ) : (
              <Sheets sheets={sheets} size={size} warnings={warnings} />
            )}
          </div>
          <FilmPanel sheets={sheets.length} blocked={warnings.some(({ blocking }) => blocking)} />
        </div>
      </>
    )
  );
}
