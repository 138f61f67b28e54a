import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { placeFrames } from '#app/imaging/placement';
import type { InstanceRow } from '#app/imaging/references';
import { openDicomFile } from '../../base/files/dicom-file';
import type { SeriesOf } from './stack-windows';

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
        using file = await openDicomFile(one).catch(() => undefined);
        const uid = file?.dataSet.string('SOPInstanceUID') ?? '';
        if (file?.dataSet.string('SeriesInstanceUID') !== seriesUid || paths.has(uid)) continue;
        paths.set(uid, one);
        const instanceNumber = file.dataSet.number('InstanceNumber') ?? null;
        rows.push({ uid, revision: '', sopClassUid: '', instanceNumber, frames: placeFrames(file.dataSet) });
      }
      return rows;
    };
    return { name: path, revision: '', instances, pathOf: (uid) => paths.get(uid)! };
  };

export const MOST_NEIGHBOURS = 10_000;
