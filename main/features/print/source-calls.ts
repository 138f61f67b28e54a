import { copyFileSync, linkSync, statSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join, sep } from 'node:path';
import { revisionOf } from '#main/base/files/revision';
import type { Settings } from '#app/contract/settings';
import { LIBRARY } from '#app/contract/studies';
import type { Frame } from '#app/imaging/frame';
import type { FrameRef } from '#app/imaging/references';
import type { PresentationState } from '#app/objects/presentation/state';
import type { StudyDetail, StudyRef } from '#app/view/study-row';
import { makePrivateFolder } from '#native/files/private';
import { readObjectBytes } from '../../base/files/object-bytes';
import type { SeriesOf } from '../../codecs/pictures/stack-windows';
import type { PrintCore } from './context';

/** What a cell renderer's thread may ask of the engine. */
export interface SourceCalls {
  study(study: StudyRef): Promise<StudyDetail | undefined>;
  frame(image: FrameRef): Promise<Frame>;
  state(object: StudyRef): Promise<PresentationState>;
  /** A Part 10 file without its pixels. */
  object(object: StudyRef): Promise<Uint8Array>;
  /** With the memory that a volume may take filled in. */
  volumeRules(): Settings['volume'];
}

/** Opened files as a job remembers them, since it outlasts their source. Both go by `keyOf`. */
export interface KeptFiles {
  studies: Record<string, StudyDetail>;
  files: Record<string, { path: string; stamp: string }>;
}

export const keyOf = ({ source, uid }: StudyRef): string => `${source} ${uid}`;

export function sourceCallsOf(core: PrintCore, kept?: KeptFiles): SourceCalls {
  const pathOf = (object: StudyRef): string => {
    const file = kept?.files[keyOf(object)];
    if (!file) return core.sources.pathOf(object.source, object.uid);
    if (revisionOf(file.path) !== file.stamp) throw new Error('Its file has changed since it was chosen.');
    return file.path;
  };
  const seriesIn = (source: string): SeriesOf | undefined => {
    if (!kept || source === LIBRARY) return core.sources.seriesIn(source);
    return ({ studyUid, seriesUid }) => {
      const series = kept.studies[keyOf({ source, uid: studyUid })]?.series.find(
        ({ uid }) => uid === seriesUid,
      );
      return (
        series && {
          name: `${source} ${seriesUid}`,
          revision: `kept ${series.instances.length}`,
          instances: () => series.instances,
          pathOf: (uid) => pathOf({ source, uid }),
        }
      );
    };
  };
  return {
    study: async (ref) =>
      kept && ref.source !== LIBRARY ? kept.studies[keyOf(ref)] : await core.sources.detail(ref),
    frame: (image) => core.pictures.frame(pathOf(image), image.frame, seriesIn(image.source)),
    state: (object) => core.pictures.state(pathOf(object)),
    object: (object) => readObjectBytes(pathOf(object), false),
    volumeRules() {
      const { volume } = core.library.settings();
      return { ...volume, memoryMegabytes: volume.memoryMegabytes || Math.min(2048, totalmem() / 2 ** 22) };
    },
  };
}

/** What was unpacked from an archive goes when its source is closed, so the job takes it into its spool. */
export async function keep(core: PrintCore, studies: readonly StudyRef[], spool: string): Promise<KeptFiles> {
  const { store } = core.library;
  const kept: KeptFiles = { studies: {}, files: {} };
  let spooled = 0;
  const spoolFile = (path: string): string => {
    makePrivateFolder(spool);
    const copy = join(spool, String(spooled++));
    try {
      linkSync(path, copy);
    } catch {
      store.needSpace(statSync(path).size);
      copyFileSync(path, copy);
    }
    return copy;
  };
  for (const ref of studies) {
    const detail =
      ref.source === LIBRARY || kept.studies[keyOf(ref)] ? undefined : await sourceCallsOf(core).study(ref);
    if (!detail) continue;
    kept.studies[keyOf(ref)] = detail;
    for (const { uid } of detail.series.flatMap(({ instances }) => instances)) {
      let path = core.sources.pathOf(ref.source, uid);
      if (path.startsWith(store.absolute('scratch') + sep)) path = spoolFile(path);
      const stamp = statSync(path, { throwIfNoEntry: false }) ? revisionOf(path) : '';
      kept.files[keyOf({ source: ref.source, uid })] = { path, stamp };
    }
  }
  return kept;
}
