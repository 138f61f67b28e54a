import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { counted } from '#app/base/counted';
import { RequestError } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import type { Transport } from '#app/contract/transport';
import { parseFile } from '#app/dicom/parse-file';
import { isPlausibleUid } from '#app/dicom/uid';
import type { SeriesRow } from '#app/imaging/references';
import { buildStacks, type SecondAxis, type StackImage } from '#app/imaging/stacks';
import { slicesAsEvidence, type SegmentedSeries } from '#app/objects/segmentation/source';
import type { DocumentContext } from '#app/objects/sr/write';
import { layOutVolume, VolumeError, type Layout, type VolumeRules } from '#app/volume/layout';
import { loadVolume } from '#app/volume/volume';
import { tell } from './output';

const BUDGET = 4 * 2 ** 30;

export interface Candidate {
  name: string;
  studyUid: string;
  series: SeriesRow;
  /** Above every series number of its study. */
  nextNumber: number;
  images: StackImage[];
  axis?: SecondAxis | undefined;
  layout: Layout | VolumeError;
}

async function candidatesIn(
  library: Transport,
  source: string,
  rules: VolumeRules,
  seriesUid?: string,
): Promise<Candidate[]> {
  const found: Candidate[] = [];
  for (const { uid: studyUid } of await library.request('studies.search', {
    source,
    limit: 1000,
    keys: seriesUid ? { SeriesInstanceUID: seriesUid } : {},
  })) {
    const all = (await library.request('studies.get', { source, uid: studyUid }))?.series ?? [];
    const nextNumber = Math.floor(Math.max(0, ...all.map(({ number }) => number ?? 0)) % 2 ** 30) + 1000;
    for (const series of all.filter(({ uid }) => uid === (seriesUid ?? uid))) {
      const instances = new Map(series.instances.map((instance) => [instance.uid, instance]));
      for (const { label, images, axis } of series.modality === 'SEG' ? [] : buildStacks(series.instances)) {
        const parts = [`${series.modality} series ${series.number ?? ''}`.trim(), series.description, label];
        const named = { name: parts.filter(Boolean).join(', '), studyUid, series, nextNumber, images, axis };
        try {
          const placements = images.map(({ uid, frame }) => instances.get(uid)!.frames[frame - 1]!);
          const numbers = images.map(({ uid }) => instances.get(uid)!.instanceNumber);
          found.push({ ...named, layout: layOutVolume(series.modality, placements, rules, numbers) });
        } catch (error) {
          if (!(error instanceof VolumeError)) throw error;
          found.push({ ...named, layout: error });
        }
      }
    }
  }
  return found;
}

function choose(candidates: Candidate[], wanted: number | undefined): Candidate & { layout: Layout } {
  const volumes = candidates.filter(
    (one): one is Candidate & { layout: Layout } => !(one.layout instanceof VolumeError),
  );
  if (volumes.length === 0) {
    for (const { name, layout } of candidates.slice(0, 20))
      tell(`${name}: ${(layout as VolumeError).message}`);
    throw new Error('No series there makes a volume.');
  }
  const chosen = wanted === undefined && volumes.length > 1 ? undefined : volumes[(wanted ?? 1) - 1];
  if (chosen) return chosen;
  volumes.forEach(({ name, layout }, i) =>
    tell(`  ${i + 1}  ${name}, ${counted(layout.order.length, 'slice')}`),
  );
  throw new RequestError('usage', 'Choose one of these volumes with --volume N.');
}

/** Files that are opened for the length of a command. */
export interface Opened extends AsyncDisposable {
  source: string;
  /** Some could not be read. */
  lacking: boolean;
}

export async function openFiles(library: Transport, path: string): Promise<Opened> {
  const { id: source, skipped } = await library.request('sources.open', { paths: [resolve(path)] });
  for (const { path, reason } of skipped) tell(`Left out ${path}: ${reason}`);
  return {
    source,
    lacking: skipped.some(({ failure }) => failure),
    [Symbol.asyncDispose]: async () => void (await library.request('sources.close', { source })),
  };
}

export interface ReadSeries extends SegmentedSeries, Candidate {
  layout: Layout;
  lacking: boolean;
  /** For a new series in its study. */
  context: DocumentContext;
}

export interface Found extends Opened {
  candidates: Candidate[];
  budget: number;
}

/** The stacks in a folder or file, or those of a series UID in the library. */
export async function findSeries(
  library: Transport,
  name: string,
  more: Partial<VolumeRules> = {},
): Promise<Found> {
  const { volume: rules } = await library.request('settings.get', {});
  const seriesUid =
    !existsSync(name) && /^\d+(\.\d+)+$/.test(name) && isPlausibleUid(name) ? name : undefined;
  const opened = seriesUid
    ? { source: LIBRARY, lacking: false, [Symbol.asyncDispose]: () => Promise.resolve() }
    : await openFiles(library, name);
  const candidates = await candidatesIn(library, opened.source, { ...rules, ...more }, seriesUid);
  if (candidates.length > 0)
    return { ...opened, candidates, budget: rules.memoryMegabytes * 2 ** 20 || BUDGET };
  await opened[Symbol.asyncDispose]();
  throw new Error(
    seriesUid
      ? 'No file has that name, and no series of images in the library has that UID.'
      : 'There are no DICOM images there.',
  );
}

/** What a new series in the same study is made from. */
export async function originOf(
  library: Transport,
  source: string,
  { images, nextNumber }: Candidate,
): Promise<Pick<ReadSeries, 'source' | 'context'>> {
  const { dataSet } = parseFile(await library.request('objects.read', { source, uid: images[0]!.uid }));
  const authorship = { ...(await library.request('objects.authorship', {})), at: new Date() };
  return { source: dataSet, context: { authorship, seriesNumber: nextNumber } };
}

/** `wanted` counts the volumes there from 1. */
export async function readSeries(
  library: Transport,
  name: string,
  wanted: number | undefined,
  more: Partial<VolumeRules> = {},
): Promise<ReadSeries> {
  await using found = await findSeries(library, name, more);
  const { source, budget, lacking } = found;
  const chosen = choose(found.candidates, wanted);
  const { images, series, studyUid, layout } = chosen;
  const volume = await loadVolume(layout, {
    fetch: (index) =>
      library.request('frames.get', { source, uid: images[index]!.uid, frame: images[index]!.frame }),
    budget,
  });
  for (const notice of volume.notices) tell(`${notice}.`);
  const slices = slicesAsEvidence(studyUid, series, images, layout);
  return { ...chosen, volume, slices, lacking, ...(await originOf(library, source, chosen)) };
}
