import { MOST_MARGIN, type Edit } from '#app/analysis/segment/edits';
import { USUAL_PERCENT } from '#app/analysis/segment/find';
import { unitOf } from '#app/imaging/values';
import { lesionSource } from '#app/view/fused';
import { setsIn } from '#app/view/part-sets';
import { isPet, titleOf } from '#app/view/pet';
import { spaceOf } from '#app/view/space';
import type { ViewerStudy } from '#app/view/study';
import { baseOf } from '../../pixels/stacks';
import { draftKeyOf } from '../../platform/draft-key';
import type { MenuEntry } from '../../ui/components/Menu';
import { attempt } from '../../ui/components/toast';
import { activeViewport, studiesOf } from '../../viewer/api';
import { setTool, tabState } from '../../viewer/store';
import { copyParts, edit, find, orSayWhy } from './actions';
import { askForNumbers } from './dialogs';
import type { Placed } from './parts';
import { saveAsFile, saveInStudy } from './save';
import { changeParts, useSegments } from './store';

/** Ways to make a part of the series in the active viewport. With the 3D cursor set, they start from it. */
export function newPartMenu(tabId: string, study: ViewerStudy): MenuEntry[] {
  const { stack: shown, view, frame } = activeViewport(tabId) ?? {};
  const stack = shown && baseOf(shown);
  const source = shown && lesionSource(study, studiesOf(tabId), shown, view?.fusion);
  const pet = typeof source === 'object' && isPet(source) ? source : undefined;
  const whyNoPet = typeof source === 'string' ? source : 'Show a PET or SPECT first.';
  const { cursor } = tabState(tabId);
  const seed = stack && cursor?.space === spaceOf({ stack, index: 0 }) ? cursor.point : undefined;
  const unit = frame && unitOf(frame) ? ` in ${unitOf(frame)}` : '';
  const byThreshold = (): void =>
    askForNumbers({
      title: 'Threshold',
      description: seed
        ? `Takes what is connected to the 3D cursor in ${titleOf(stack!)}. One end may stay empty.`
        : `Takes all such voxels of ${titleOf(stack!)}. For only what is connected to a point, first set the 3D cursor there.`,
      action: 'Make the part',
      fields: [
        [`From${unit}`, ''],
        [`To${unit}`, ''],
      ],
      take([min = -Infinity, max = Infinity]) {
        if (min > max || (min === -Infinity && max === Infinity))
          throw new Error('Give a lowest value, a highest, or both in that order.');
        void orSayWhy(() => find(tabId, study, stack!, { range: { min, max }, seed }));
      },
    });
  const byShare = (): void =>
    askForNumbers({
      title: 'Share of the maximum',
      description: `Takes the lesion at the 3D cursor in ${titleOf(pet!)}.`,
      action: 'Make the part',
      fields: [['Per cent of its maximum', String(USUAL_PERCENT)]],
      take([percent = 0]) {
        if (percent < 1 || percent > 100) throw new Error('Give per cent, from 1 to 100.');
        void orSayWhy(() => find(tabId, study, pet!, { percent, seed }));
      },
    });
  const byHand = (): void => {
    useSegments.setState({ chosen: undefined });
    setTool('brush');
  };
  return [
    { label: 'With the brush', run: byHand },
    { label: 'By threshold…', disabled: !stack, reason: 'Show a series first.', run: byThreshold },
    {
      label: 'By a share of the maximum…',
      disabled: !pet || !seed,
      reason: pet ? 'Set the 3D cursor on the lesion first.' : whyNoPet,
      run: byShare,
    },
    ...setsIn(study).map((ref) => ({
      label: `Copy those of ${ref.series.description || ref.series.modality}`,
      run: () => orSayWhy(() => copyParts(tabId, study, ref, stack)),
    })),
  ];
}

export function changeMenu(tabId: string, one: Placed): MenuEntry[] {
  const apply = (change: Edit): void => void orSayWhy(() => edit(tabId, one, change));
  const sized = (
    kind: 'margin' | 'smooth',
    title: string,
    description: string,
    least: number,
  ): MenuEntry => ({
    label: `${title}…`,
    run: () =>
      askForNumbers({
        ...{ title, description, action: 'Apply', fields: [['Millimetres', '3']] },
        take([size = 0]) {
          if (size === 0 || size < least || size > MOST_MARGIN)
            throw new Error(`Give millimetres from ${least} to ${MOST_MARGIN}, but not 0.`);
          apply({ kind, size });
        },
      }),
  });
  return [
    { label: 'Fill between slices', run: () => apply({ kind: 'between' }) },
    { label: 'Fill holes', run: () => apply({ kind: 'holes' }) },
    { label: 'Keep the largest island', run: () => apply({ kind: 'largest' }) },
    sized('margin', 'Add a margin', 'A negative one shrinks the part.', -MOST_MARGIN),
    sized('smooth', 'Smooth', 'Fills dents, and takes off spurs, that are narrower than this.', 0),
    'separator',
    {
      label: 'Delete the part',
      run: () =>
        changeParts(draftKeyOf(one.study.row), (parts) => parts.filter(({ id }) => id !== one.part.id)),
    },
  ];
}

export function saveMenu(tabId: string, one: Placed): MenuEntry[] {
  const entry = (label: string, save: () => Promise<void>): MenuEntry => ({
    label,
    run: () => attempt('Could not save', save),
  });
  return [
    entry('As a segmentation in the study', () => saveInStudy(tabId, one, 'segmentation')),
    entry('As an RT structure set in the study', () => saveInStudy(tabId, one, 'RT structure set')),
    'separator',
    entry('As a NIfTI file…', () => saveAsFile(one, 'NIfTI')),
    entry('This part as an STL file…', () => saveAsFile(one, 'STL')),
  ];
}
