import {
  cache,
  Enums,
  imageLoader,
  init,
  RenderingEngine,
  setUseCPURendering,
  setVolumesForViewports,
  utilities,
  volumeLoader,
} from '@cornerstonejs/core';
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

const PLANES = ['axial', 'coronal', 'sagittal'];
const nextDrawing = ({ element }) =>
  new Promise((resolve) => element.addEventListener(Enums.Events.IMAGE_RENDERED, resolve, { once: true }));

async function loadVolume(urls) {
  const imageIds = urls.map((url) => `wadouri:${url}`);
  // A volume needs every slice's position first, and this loader learns that only by reading the file.
  await Promise.all(
    urls.map((url, i) => loader.wadouri.dataSetCacheManager.load(url, undefined, imageIds[i])),
  );
  const volume = await volumeLoader.createAndCacheVolume('cornerstoneStreamingImageVolume:ct', { imageIds });
  // Drawing the part that has loaded would only slow it down in software.
  await new Promise((resolve) =>
    volume.load(({ framesProcessed, totalNumFrames }) => framesProcessed === totalNumFrames && resolve()),
  );
  return volume;
}

/** Milliseconds until three planes show the whole streamed volume, and how bright the middle of each then is. */
window.openPlanes = async (urls, sizes) => {
  engine.getViewport('stack').element.remove();
  engine.setViewports(
    PLANES.map((orientation, i) => {
      const [width, height] = sizes[i];
      const element = document.body.appendChild(document.createElement('div'));
      element.style.cssText = `float: left; width: ${width}px; height: ${height}px`;
      return { viewportId: orientation, type: 'orthographic', element, defaultOptions: { orientation } };
    }),
  );
  const viewports = PLANES.map((id) => engine.getViewport(id));
  const start = performance.now();
  const volume = await loadVolume(urls);
  await setVolumesForViewports(engine, [{ volumeId: volume.volumeId }], PLANES);
  const drawn = viewports.map(nextDrawing);
  engine.render();
  await Promise.all(drawn);
  const middles = viewports.map(
    ({ canvas }) => canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data[0],
  );
  return { elapsed: performance.now() - start, middles };
};

/** Planes drawn a second, when each is asked for as soon as the last is drawn. */
window.planeRate = async (plane, duration, way) => {
  const viewport = engine.getViewport(plane);
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < duration; count++) {
    const drawn = nextDrawing(viewport);
    utilities.scroll(viewport, { delta: way });
    await drawn;
  }
  return (1000 * count) / (performance.now() - start);
};

/** Milliseconds from a loaded volume to its bone rendering, and from that to its MIP, each read back. */
window.renderVolume = async (urls, side) => {
  const { element } = engine.getViewport('stack');
  element.style.width = element.style.height = `${side}px`;
  engine.setViewports([
    { viewportId: '3d', type: 'volume3d', element, defaultOptions: { orientation: 'coronal' } },
  ]);
  const viewport = engine.getViewport('3d');
  const { volumeId } = await loadVolume(urls);
  const timed = async (change) => {
    const start = performance.now();
    await change();
    const drawn = nextDrawing(viewport);
    viewport.render();
    await drawn;
    const lit = viewport.canvas
      .getContext('2d')
      .getImageData(0, 0, side, side)
      .data.some((value, i) => i % 4 < 3 && value);
    return lit ? performance.now() - start : NaN;
  };
  const bone = await timed(async () => {
    await setVolumesForViewports(engine, [{ volumeId }], ['3d']);
    viewport.setProperties({ preset: 'CT-Bone' });
    viewport.resetCamera();
  });
  const mip = await timed(() => {
    viewport.setProperties({ preset: 'CT-MIP' });
    viewport.getDefaultActor().actor.getMapper().setBlendMode(Enums.BlendModes.MAXIMUM_INTENSITY_BLEND);
  });
  return { bone, mip };
};
