import { Enums, metaData, RenderingEngine, setUseCPURendering } from '@cornerstonejs/core';

export const IMAGE_ID = 'viewbox:picture';

// Cornerstone is given finished display values, so every picture is 8-bit colour in a plane of its own.
// Patient geometry never passes through it.
const modules: Record<string, object> = {
  [Enums.MetadataModules.IMAGE_PIXEL]: {
    photometricInterpretation: 'RGB',
    samplesPerPixel: 3,
    bitsAllocated: 8,
    bitsStored: 8,
    highBit: 7,
    pixelRepresentation: 0,
  },
  [Enums.MetadataModules.GENERAL_SERIES]: { modality: 'OT' },
  [Enums.MetadataModules.IMAGE_PLANE]: { usingDefaultValues: true },
};

let engine: RenderingEngine | undefined;

/**
 * Stacks are drawn by Cornerstone's canvas renderer on every machine. Chromium puts that canvas on the GPU
 * where there is one, and without one it is many times faster than WebGL in software.
 */
export function renderingEngine(): RenderingEngine {
  if (engine) return engine;
  // This stands in for `init`, which would spend time on probing WebGL.
  setUseCPURendering(true);
  metaData.addProvider((type: string, imageId: unknown) =>
    imageId === IMAGE_ID ? modules[type] : undefined,
  );
  return (engine = new RenderingEngine('viewbox'));
}
