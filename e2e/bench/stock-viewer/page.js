/* global document, location, requestAnimationFrame, window */
import { cache, Enums, imageLoader, init, RenderingEngine, setUseCPURendering } from '@cornerstonejs/core';
import loader from '@cornerstonejs/dicom-image-loader';

// Tuned in its favour: a decoder on every core, the lighter dicom-parser path, room for the whole series,
// and no WebGL in software unless it is asked for.
init();
setUseCPURendering(location.hash !== '#webgl');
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

window.resize = (side) => {
  const { element } = engine.getViewport('stack');
  element.style.width = element.style.height = `${side}px`;
  engine.disableElement('stack');
  engine.enableElement({ viewportId: 'stack', type: 'stack', element });
};

/** Images drawn a second, when every animation frame asks for the next slice or for another window. */
window.frameRate = async (action, duration) => {
  const viewport = engine.getViewport('stack');
  let drawn = 0;
  const count = () => drawn++;
  viewport.element.addEventListener(Enums.Events.IMAGE_RENDERED, count);
  const start = await new Promise(requestAnimationFrame);
  let now = start;
  for (let step = 1; now - start < duration; step++) {
    // Awaited, so that its drawing is queued ahead of the next step and not merged with it.
    if (action === 'scroll')
      await viewport.setImageIdIndex((viewport.getCurrentImageIdIndex() + 1) % viewport.getImageIds().length);
    else {
      viewport.setProperties({ voiRange: { lower: -160 - 2 * step, upper: 240 + 2 * step } });
      viewport.render();
    }
    now = await new Promise(requestAnimationFrame);
  }
  viewport.element.removeEventListener(Enums.Events.IMAGE_RENDERED, count);
  return (1000 * drawn) / (now - start);
};
