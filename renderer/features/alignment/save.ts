import { inverted } from '#app/imaging/rigid';
import { writeDifference } from '#app/objects/registration/write-difference';
import { writeRegistration } from '#app/objects/registration/write';
import { slicesAsEvidence, type SegmentedSeries } from '#app/objects/segmentation/source';
import { areOnePatient } from '#app/view/fused';
import { madeBy, type Route } from '#app/view/matches';
import { onThread, runTask } from '../../pixels/analysis/tasks';
import { volumes } from '../../pixels/frames';
import { toast } from '../../ui/components/toast';
import { readObject, saveObjects } from '../../ui/objects';
import { showImage } from '../../viewer/api';
import type { Pair, Side } from './pairs';

export const methodOf = ({ steps }: Route): string => steps.map(({ method }) => method).join('; then ');

async function seriesOf({ tabId, study, base }: Side): Promise<SegmentedSeries> {
  const volume = await volumes.want(base, tabId).done;
  return {
    volume,
    source: await readObject(base.images[0]!),
    slices: slicesAsEvidence(study.row.uid, base.series, base.images, volume.layout),
  };
}

function bothSeries({ fixed, moving }: Pair): Promise<[SegmentedSeries, SegmentedSeries]> {
  if (fixed.study !== moving.study && !areOnePatient(fixed.study.row, moving.study.row))
    throw new Error('The other study may be of another patient.');
  if (fixed.study.row.arriving || moving.study.row.arriving) throw new Error('A study is still arriving.');
  return Promise.all([seriesOf(fixed), seriesOf(moving)]);
}

export async function saveRegistration(pair: Pair): Promise<void> {
  const [route, series] = [pair.route!, await bothSeries(pair)];
  const found = { rigid: route.rigid, method: methodOf(route), isByHand: madeBy(route) === 'hand' };
  if (await saveObjects(pair.fixed.study.row, (context) => [writeRegistration(...series, found, context)]))
    toast('Saved the alignment in the study, as a Spatial Registration object.');
}

export async function saveDifference(pair: Pair): Promise<void> {
  const [route, { tabId, study }] = [pair.route!, pair.fixed];
  const made = await runTask('Subtracting', (signal, progress) =>
    onThread(signal, async (tasks) => {
      const [own, other] = await bothSeries(pair);
      return [
        own,
        other,
        await tasks.differenceOf(own.volume, other.volume, inverted(route.rigid), progress),
      ] as const;
    }),
  );
  const uids =
    made && (await saveObjects(study.row, (context) => writeDifference(...made, methodOf(route), context)));
  if (!uids) return;
  const show = (): void => {
    if (!showImage(tabId, study.row.uid, { uid: uids[uids.length >> 1]!, frame: 1 }))
      toast('Open the study from the library to see it.');
  };
  toast('Saved the difference as a new series. What has grown brighter is white.', {
    action: { label: 'Show', run: show },
  });
}
