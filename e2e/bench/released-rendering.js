// Bundled with the released source, and run as a thread of its own.
import { parentPort, workerData } from 'node:worker_threads';
import { layOutVolume } from 'released/app/volume/layout.ts';
import { rendering, renderingOf } from 'released/app/volume/rendering/rendering.ts';
import { transferPresets } from 'released/app/volume/rendering/transfer.ts';
import { finish } from 'released/app/volume/sheet.ts';
import { loadVolume } from 'released/app/volume/volume.ts';

const rules = { leastSlices: 5, spacingTolerance: 10, unevenSpacing: 'interpolate', modalities: ['CT'] };
const layout = layOutVolume('CT', workerData, rules);
const volume = await loadVolume(layout, { fetch: async (index) => workerData[index], budget: Infinity });

/** A draft and then the whole, as its window did, but with no rest between them and no pauses. */
function timed(transfer) {
  const recipe = renderingOf({ uid: '1', frame: 1 }, layout, transfer);
  const start = performance.now();
  for (const coarseness of [rendering.coarsenessFor(recipe), 1])
    finish(rendering.draw(recipe, volume, 0, coarseness));
  return performance.now() - start;
}

const { size } = renderingOf({ uid: '1', frame: 1 }, layout, undefined);
parentPort.postMessage({ bone: timed(transferPresets('CT').Bone), mip: timed(undefined), size });
