import { useLayoutEffect, useMemo, useRef, useState, type RefObject } from 'react';
import { flushSync } from 'react-dom';
import type { Size } from '#app/view/transform';
import { useBackEnd } from './back-end';
import { pixelsPerMm as calibration, useViewerSettings } from './settings';
import { CpuSurface } from './surface/cpu-surface';
import type { Scene, Surface } from './surface/surface';

/** The element's size in device pixels, once it is known. */
export function useDeviceSize(element: RefObject<HTMLElement | null>): Size | undefined {
  const [size, setSize] = useState<Size>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      const { inlineSize: width, blockSize: height } = entry!.devicePixelContentBoxSize[0]!;
      // Drawn before the next paint, so that the old picture is never seen stretched.
      if (width > 0 && height > 0) flushSync(() => setSize({ width, height }));
    });
    observer.observe(element.current!, { box: 'device-pixel-content-box' });
    return () => observer.disconnect();
  }, [element]);
  const pixelsPerMm = useViewerSettings(calibration);
  return useMemo(() => size && { ...size, pixelsPerMm }, [size, pixelsPerMm]);
}

/** Draws the scene in the same commit as the text that describes it. */
export function useSurface(
  element: RefObject<HTMLDivElement | null>,
  scene: Scene | undefined,
  size: Size | undefined,
): void {
  const surface = useRef<Surface>(undefined);
  const gpu = useBackEnd((state) => (state.gpu?.takes(scene, size) ? state.gpu : undefined));
  useLayoutEffect(() => {
    const created = (surface.current = gpu?.surfaceIn(element.current!) ?? new CpuSurface(element.current!));
    return () => created.dispose();
  }, [element, gpu]);
  useLayoutEffect(() => {
    if (size) surface.current?.draw(scene, size);
  }, [scene, size, gpu]);
}
