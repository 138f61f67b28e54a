import { CircleAlert } from 'lucide-react';
import { useEffect, useRef, useState, type CSSProperties, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import type { CellOrder } from '#app/contract/print/film';
import { clamp } from '#app/view/transform';
import { studyUidsIn } from '#app/view/view';
import { useEvent } from '../../../platform/transport';
import { imageDataOf } from './paper';
import { dropPreview, noteDrawn, useDrawn, wantPreview, type PreviewTarget } from './previews';
import { useFilm } from './store';

interface Props {
  order: CellOrder;
  /** Its place in the composition's cells. */
  index: number;
  position: number;
  /** CSS pixels to a millimetre. */
  scale: number;
  warned: boolean;
  style: CSSProperties;
}

export function CellView({ order, index, position, scale, warned, style }: Props): ReactElement {
  const { id, source, view } = order.cell;
  const selected = useFilm((state) => state.selected.has(id));
  const texts = useDrawn((drawn) => drawn[id]?.texts);
  const canvas = useRef<HTMLCanvasElement>(null);
  const target = useRef<PreviewTarget>(undefined);
  const [outcome, setOutcome] = useState({ key: '', error: '' });

  const [revision, setRevision] = useState(0);
  const revise = (): void => setRevision((last) => last + 1);
  useEvent('reconnected', revise);
  useEvent('sources.changed', revise);
  useEvent('studies.changed', (changed) => {
    if (
      changed.source === source &&
      (changed.uids.length === 0 || studyUidsIn(view).some((uid) => changed.uids.includes(uid)))
    )
      revise();
  });

  useEffect(() => {
    let live = true;
    const own: PreviewTarget = {
      urgent: () => useFilm.getState().current === id,
      show: (key, preview) => {
        if (!live) return;
        const { columns: width, rows: height } = preview.picture;
        Object.assign(canvas.current!, { width, height })
          .getContext('2d')!
          .putImageData(imageDataOf(preview), 0, 0);
        noteDrawn(id, preview);
        setOutcome({ key, error: '' });
      },
      fail: (key, error) => {
        if (!live) return;
        noteDrawn(id, undefined);
        setOutcome({ key, error: messageOf(error) });
      },
    };
    target.current = own;
    return () => {
      live = false;
      dropPreview(own);
      noteDrawn(id, undefined);
    };
  }, [id]);

  const key = JSON.stringify([order, clamp(scale * devicePixelRatio, 0.1, 50), revision]);
  useEffect(() => {
    const [wanted, pixelsPerMm] = JSON.parse(key) as [CellOrder, number];
    wantPreview(target.current!, key, wanted, pixelsPerMm);
  }, [key]);

  const { error } = outcome;
  return (
    <div
      id={`film-cell-${id}`}
      className="film-box"
      role="option"
      aria-label={[`Cell ${position}`, ...(error ? [error] : (texts ?? []))].join(', ')}
      aria-selected={selected}
      aria-busy={outcome.key !== key}
      data-id={id}
      data-index={index}
      data-warned={warned || undefined}
      title={error || undefined}
      style={style}
    >
      <canvas ref={canvas} width={0} height={0} hidden={!!error} />
      {error && (
        <p className="film-failure">
          <CircleAlert aria-hidden />
          {error}
        </p>
      )}
    </div>
  );
}
