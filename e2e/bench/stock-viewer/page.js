/* global document, window */
import { cache, imageLoader, init, RenderingEngine, setUseCPURendering } from '@cornerstonejs/core';
import loader from '@cornerstonejs/dicom-image-loader';

// Tuned in its favour: a decoder on every core, the lighter dicom-parser path, room for the whole series,
// and no WebGL in software.
init();
setUseCPURendering(true);
loader.init({ maxWebWorkers: navigator.hardwareConcurrency, useLegacyMetadataProvider: true });
cache.setMaxCacheSize(2 ** 31);
const engine = new RenderingEngine('stock');
engine.enableElement({ viewportId: 'stack', type: 'stack', element: document.getElementById('viewport') });

/** Milliseconds to show the first image and load them all, from URLs or else from the chosen files. */
window.openSeries = async (urls) => {
  const start = performance.now();
  const imageIds = urls
    ? urls.map((url) => `wadouri:${url}`)
    : [...document.querySelector('input').files].map((file) => loader.wadouri.fileManager.add(file));
  const [, ...images] = await Promise.all([
    engine.getViewport('stack').setStack(imageIds),
    ...imageIds.map((imageId) => imageLoader.loadAndCacheImage(imageId)),
  ]);
  const elapsed = performance.now() - start;
  return { elapsed, pixels: images.reduce((sum, image) => sum + image.getPixelData().length, 0) };
};
