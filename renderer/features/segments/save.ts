import { isEmpty } from '#app/analysis/segment/mask';
import type { Segment } from '#app/analysis/segment/segment';
import { parseFile } from '#app/dicom/parse-file';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { createUid } from '#app/dicom/uid';
import { encodeFile } from '#app/dicom/write-file';
import { trackingUidOf } from '#app/objects/measurement-report/write';
import { slicesAsEvidence } from '#app/objects/segmentation/source';
import { writeSegmentMeasurements } from '#app/objects/segmentation/write-measurements';
import { writeSegmentation } from '#app/objects/segmentation/write-segmentation';
import { evidenceOf } from '#app/objects/sr/references';
import { writeStructures } from '#app/objects/structures/write-structures';
import { noteOutput } from '../../platform/audit';
import { count } from '../../platform/count';
import { shell } from '../../platform/shell';
import { transport } from '../../platform/transport';
import { toast } from '../../ui/components/toast';
import { prepareToSave, readObject } from '../../ui/objects';
import { placedParts, volumeFor, type Placed } from './parts';
import { onThread, runTask } from '../../pixels/analysis/tasks';

/** The parts that are on show and on the same series as one. */
function savedWith({ study, stack, part: own }: Placed): (Segment & { id: string })[] {
  const all = placedParts(study).filter(
    (one) => one.stack === stack && !isEmpty(one.mask) && (!one.part.hidden || one.part.id === own.id),
  );
  if (all.length === 0) throw new Error('There is nothing to save: every part is empty.');
  return all.map(({ part, mask }) => ({ ...part, mask }));
}

export async function saveInStudy(
  tabId: string,
  one: Placed,
  as: 'segmentation' | 'RT structure set',
): Promise<void> {
  const { study, stack, layout } = one;
  const segments = savedWith(one);
  const context = await prepareToSave(study.row);
  if (!context) return;
  const series = {
    volume: await volumeFor(tabId, one),
    source: await readObject(stack.images[0]!),
    slices: slicesAsEvidence(study.row.uid, stack.series, stack.images, layout),
  };
  const description = segments.map(({ name }) => name).join(', ');
  const withMeasurements = async (signal: AbortSignal): Promise<Uint8Array<ArrayBuffer>[]> => {
    const file = encodeFile(writeSegmentation(series, segments, description, context));
    const measured = await onThread(signal, (tasks) =>
      Promise.all(
        segments.map(async (segment) => ({
          ...segment,
          measures: await tasks.measurePart(series.volume, segment.mask),
          trackingUid: trackingUidOf(segment) ?? createUid(),
        })),
      ),
    );
    const next = { ...context, seriesNumber: context.seriesNumber + 1 };
    return [
      file,
      encodeFile(writeSegmentMeasurements(series, evidenceOf(parseFile(file).dataSet), measured, next)),
    ];
  };
  const files =
    as === 'segmentation'
      ? await runTask('Measuring the parts', withMeasurements)
      : [encodeFile(writeStructures(series, segments, description, context), IMPLICIT_LITTLE_ENDIAN)];
  if (!files) return;
  await transport.request('objects.store', { files });
  toast(
    `Saved ${count(segments.length, 'part')} in the study, as ${as === 'segmentation' ? 'a segmentation with its measurements' : `an ${as}`}.`,
  );
}

export async function saveAsFile(one: Placed, as: 'NIfTI' | 'STL'): Promise<void> {
  const { study, part, mask, layout } = one;
  const segments = as === 'NIfTI' ? savedWith(one) : [{ ...part, mask }];
  const bytes = await runTask(`Making the ${as} file`, (signal) =>
    onThread(signal, (tasks) =>
      as === 'STL' ? tasks.encodeStl(mask, layout) : tasks.encodeLabels(segments, layout),
    ),
  );
  const ending = as === 'STL' ? 'stl' : 'nii.gz';
  const name = `${(segments.length > 1 ? 'Parts' : part.name).replace(/[^\p{L}\p{N} _-]/gu, '_') || 'Part'}.${ending}`;
  const filters = [{ name: as, extensions: [ending.split('.').at(-1)!] }];
  if (!bytes || !(await shell.request('shell.saveFile', { name, filters, bytes }))) return;
  await noteOutput('exported', `Saved ${count(segments.length, 'part')} as ${as}`, [study.row.uid]);
  toast(
    as === 'STL'
      ? 'Saved the surface.'
      : `Saved the labels: ${segments.map((each, i) => `${i + 1} is ${each.name}`).join(', ')}.`,
  );
}
