// Bundled, and run as a process of its own for one method and one length of scan, so that its peak memory is its own.
import { bestAlignment } from '../../app/analysis/align/register.ts';
import { mapSlice } from '../../app/analysis/maps/values.ts';
import { cutAway } from '../../app/analysis/segment/cut-away.ts';
import { findPart } from '../../app/analysis/segment/find.ts';
import { measurePart } from '../../app/analysis/segment/measure.ts';
import { vesselBetween } from '../../app/analysis/vessel/vessel.ts';
import { standardViews } from '../../app/volume/rendering/rendering.ts';
import { neck } from '../../app/volume/testing/neck.ts';
import { evenly, placeScan, scanned, volumeOf } from '../../app/volume/testing/phantom.ts';

const [method, count] = [process.argv[2], Number(process.argv[3])];
const resting = process.memoryUsage.rss();

// Each slice is one of a few noisy ones, which are quicker to copy than to paint.
let seed = 7;
const noise = () => ((seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5) * 30;
const [scan, paint] = [{ size: 256, spacing: [0.5, 0.5] }, neck()];
const { frames: few } = scanned((at) => paint(at) + noise(), { ...scan, offsets: evenly(7, 6) });
const placements = placeScan({ ...scan, offsets: evenly(count, 1) });
const frames = placements.map((_, k) => ({ ...few[k % 7], pixels: few[k % 7].pixels.slice() }));
const { volume } = await volumeOf({ placements, frames });

const end = count / 2 - 5;
const outline = Array.from({ length: 32 }, (_, i) => [30 * Math.cos(i / 5.1), end * Math.sin(i / 5.1)]);
const grown = () => findPart(volume, { range: { min: 600, max: Infinity }, seed: [-9, 8, 0] });
const { mask } = method === 'stats' ? grown() : {};
const methods = {
  segment: grown,
  stats: () => measurePart(volume, mask),
  table: () => cutAway(volume, [{ kind: 'table' }]),
  bone: () => cutAway(volume, [{ kind: 'bone' }]),
  scalpel: () =>
    cutAway(volume, [{ kind: 'scalpel', orientation: standardViews.Front, outline, keep: true }]),
  map: () => frames.map((frame, k) => mapSlice({ kind: 'enhancement' }, [frame, frames.at(k - 1)])),
  register: () => bestAlignment(volume, volume),
  vessel: () => vesselBetween(volume, [16, 8, -end], [16, 8, end]),
};
const start = process.cpuUsage();
methods[method]();
const { user, system } = process.cpuUsage(start);
console.log(
  JSON.stringify({ ms: (user + system) / 1000, mb: (1024 * process.resourceUsage().maxRSS - resting) / 1e6 }),
);
