import type { CSSProperties, ReactElement } from 'react';
import type { FilmWarning } from '#app/contract/print/film';
import type { Preset } from '#app/contract/print/printers';
import { filmOf } from '#app/features/print/films';
import type { Sheet } from '#app/features/print/sheets';
import type { Rectangle } from '#app/imaging/drawing';
import { CellView } from './CellView';
import { shadeOf } from './paper';

interface Props {
  sheet: Sheet;
  preset: Preset;
  /** CSS pixels to a millimetre. */
  scale: number;
  warnings: FilmWarning[];
}

export function SheetView({ sheet: { number, count, boxes }, preset, scale, warnings }: Props): ReactElement {
  const film = filmOf(preset);
  // On whole device pixels, so that no picture is resampled.
  const snap = (millimetres: number): number =>
    Math.round(millimetres * scale * devicePixelRatio) / devicePixelRatio;
  const placed = ({ x, y, width, height }: Rectangle): CSSProperties => ({
    left: snap(x),
    top: snap(y),
    width: snap(width),
    height: snap(height),
  });
  const warned = new Set(
    warnings.flatMap(({ kind, cellIds }) => (kind === 'patients' || kind === 'colour' ? [] : cellIds)),
  );
  const mixed = warnings.some(({ kind, sheet }) => kind === 'patients' && sheet === number);
  const last = boxes.findLast(({ index }) => index !== undefined)!;
  return (
    <div role="group" aria-label={`Sheet ${number}`}>
      <p className="film-sheet-name muted">
        Sheet {number} of {count} {mixed && <span className="badge danger">More than one patient</span>}
      </p>
      <div
        className="film-sheet"
        style={{
          width: snap(film.width),
          height: snap(film.height),
          background: shadeOf(preset.borderDensity, preset),
        }}
      >
        {boxes.map((box) =>
          box.order ? (
            <CellView
              key={box.order.cell.id}
              order={box.order}
              index={box.index!}
              position={box.position}
              scale={scale}
              warned={warned.has(box.order.cell.id)}
              style={placed(box)}
            />
          ) : (
            <div
              key={box.position}
              className="film-box"
              data-empty
              data-index={box.index ?? last.index}
              data-beyond={
                box.index !== undefined ? 0 : preset.emptyCells === 'keep' ? box.position - last.position : 1
              }
              style={{ ...placed(box), background: shadeOf(preset.emptyDensity, preset) }}
            />
          ),
        )}
      </div>
    </div>
  );
}
