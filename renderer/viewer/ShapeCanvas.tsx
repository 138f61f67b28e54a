import { useLayoutEffect, useRef, type ReactElement } from 'react';
import { DEFAULT_STYLE, drawShapes } from '#app/imaging/draw';
import type { Point, Shape } from '#app/imaging/drawing';
import type { Displayed } from './api';

interface Props {
  displayed: Displayed;
  shapes: readonly Shape[];
  label: string;
}

/** A layer of shapes. Display space is the canvas. */
export function ShapeCanvas({ displayed: { size, transform }, shapes, label }: Props): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = size;
  useLayoutEffect(() => {
    const context = canvas.current!.getContext('2d')!;
    const image = ([x, y]: Point): Point => transform.toCanvas([x, y]);
    const display = ([x, y]: Point): Point => [x * width, y * height];
    const draw = (): void => {
      context.reset();
      drawShapes(
        context,
        shapes,
        { width, height, image, display },
        {
          lineWidth: DEFAULT_STYLE.lineWidth * devicePixelRatio,
          fontSize: DEFAULT_STYLE.fontSize * devicePixelRatio,
        },
      );
    };
    draw();
    // A script's part of the font is fetched when it is first drawn.
    document.fonts.addEventListener('loadingdone', draw);
    return () => document.fonts.removeEventListener('loadingdone', draw);
  }, [shapes, transform, width, height]);
  return <canvas ref={canvas} role="img" aria-label={label} width={width} height={height} />;
}
