import { expose } from 'comlink';
import { differenceOf } from '#app/analysis/align/difference';
import { register } from '#app/analysis/align/register';
import { signalledSlice } from '#app/analysis/maps/overlay';
import { mapSlice } from '#app/analysis/maps/values';
import { encodeNifti } from '#app/analysis/nifti/write';
import { cutAway } from '#app/analysis/segment/cut-away';
import { edited } from '#app/analysis/segment/edits';
import { findPart } from '#app/analysis/segment/find';
import { labelsOf } from '#app/analysis/segment/labels';
import { measurePart } from '#app/analysis/segment/measure';
import type { Segment } from '#app/analysis/segment/segment';
import { encodeStl } from '#app/analysis/segment/surface';
import { calibreAlong } from '#app/analysis/vessel/calibre';
import { traceVessel } from '#app/analysis/vessel/vessel';
import type { Layout } from '#app/volume/layout';

const tasks = {
  register,
  differenceOf,
  mapSlice,
  signalledSlice,
  cutAway,
  findPart,
  edited,
  measurePart,
  encodeStl,
  traceVessel,
  calibreAlong,
  encodeLabels: (segments: Segment[], layout: Layout): Uint8Array =>
    encodeNifti(layout, labelsOf(segments, layout)),
};
export type Tasks = typeof tasks;

expose(tasks);
