import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { placeFrames } from '#app/imaging/placement';
import type { InstanceRow } from '#app/imaging/references';
import { openDicomFile } from '../../base/files/dicom-file';
import type { SeriesOf } from './stack-windows';

const MOST_NEIGHBOURS = 10_000;

async function rowOf(path: string, seriesUid: string): Promise<InstanceRow | undefined> {
  using file = await openDicomFile(path);
  const { dataSet } = file;
  if (dataSet.string('SeriesInstanceUID') !== seriesUid) return undefined;
  const [uid, instanceNumber] = [dataSet.string('SOPInstanceUID'), dataSet.number('InstanceNumber') ?? null];
  return { uid, revision: '', sopClassUid: '', instanceNumber, frames: placeFrames(dataSet) };
}

/** For a file outside any source: the files of its series that lie in its folder. */
export const seriesBeside =
  (path: string): SeriesOf =>
  ({ seriesUid, frameCount }) => {
    const paths = new Map<string, string>();
    const neighbours = (): string[] => {
      try {
        return readdirSync(dirname(path), { withFileTypes: true })
          .filter((entry) => entry.isFile())
          .slice(0, MOST_NEIGHBOURS)
          .map(({ name }) => join(dirname(path), name));
      } catch {
        return [];
      }
    };
    const instances = async (): Promise<InstanceRow[]> => {
      const rows: InstanceRow[] = [];
      for (const one of [path, ...(seriesUid && frameCount === 1 ? neighbours() : [])]) {
        // A neighbour that cannot be read is no fault of this file.
        const row = await rowOf(one, seriesUid).catch(() => undefined);
        if (!row || paths.has(row.uid)) continue;
        paths.set(row.uid, one);
        rows.push(row);
      }
      return rows;
    };
    return { name: path, revision: '', instances, pathOf: (uid) => paths.get(uid)! };
  };
