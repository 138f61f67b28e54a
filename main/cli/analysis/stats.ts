import { onVoxels } from '#app/analysis/segment/imported';
import type { Transport } from '#app/contract/transport';
import { parseFile } from '#app/dicom/parse-file';
import { LABEL_MAP, readSegmentation, SEGMENTATION } from '#app/objects/segmentation/read-segmentation';
import { readStructures, STRUCTURE_SET } from '#app/objects/structures/read-structures';
import type { PartSet } from '#app/volume/overlays/solid';
import { DONE, FAILED, type ExitStatus, type Invocation } from '../invocation';
import { openFiles, readSeries } from '../series';
import { MEASURABLE, printFigures } from './figures';

export interface StatsOptions {
  on: string;
  volume?: number;
}

async function readParts(library: Transport, path: string): Promise<PartSet> {
  await using opened = await openFiles(library, path);
  const { source } = opened;
  const studies = await library.request('studies.search', { source, limit: 1000 });
  const details = await Promise.all(
    studies.map(({ uid }) => library.request('studies.get', { source, uid })),
  );
  const found = details
    .flatMap((study) => study?.series ?? [])
    .flatMap(({ instances }) => instances)
    .filter(({ sopClassUid }) => [SEGMENTATION, LABEL_MAP, STRUCTURE_SET].includes(sopClassUid));
  if (found.length !== 1)
    throw new Error(
      `${path} must hold one segmentation or RT structure set, and holds ${found.length || 'none'}.`,
    );
  const { uid, sopClassUid } = found[0]!;
  const { dataSet } = parseFile(await library.request('objects.read', { source, uid }));
  return sopClassUid === STRUCTURE_SET
    ? readStructures(dataSet)
    : await readSegmentation(dataSet, (frame) => library.request('frames.get', { source, uid, frame }));
}

export async function stats(
  invocation: Invocation,
  path: string,
  options: StatsOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const { parts, kind } = await readParts(library, path);
  const series = await readSeries(library, options.on, options.volume, MEASURABLE);
  const steps = [`The voxels whose centres lie in the ${kind === 'segments' ? 'segment' : 'structure'}`];
  printFigures(
    invocation,
    series,
    parts.map((part) => ({ name: part.name, steps, ...onVoxels(part, series.volume) })),
  );
  return series.lacking ? FAILED : DONE;
}
