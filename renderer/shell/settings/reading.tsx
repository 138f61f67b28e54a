import { KeySettings } from '../../commands/KeySettings';
import { clickLabels, dragLabels, wheelLabels } from '../../commands/mouse-labels';
import { choice, number, personName, text, words } from '../../ui/settings/control';
import type { Section } from '../../ui/settings/section';
import { BackEndLine } from './BackEndLine';

export const reading: Section[] = [
  {
    title: 'Reader',
    fields: [
      {
        key: 'reader.name',
        label: 'Your name',
        help: 'Written into the states, key images and reports that you save. If empty, your login is used.',
        control: personName,
      },
      { key: 'reader.role', label: 'Your role', help: 'Such as Radiologist.', control: text },
      { key: 'reader.institution', label: 'Institution', control: text },
      {
        key: 'reader.voiceEncoding',
        label: 'Voice comments',
        control: choice({
          MB: 'Telephone quality, µ-law',
          AB: 'Telephone quality, A-law',
          UB: 'Telephone quality, linear',
          SS: 'High quality, 16 bits',
        }),
      },
    ],
  },
  {
    title: 'Mouse and keys',
    personal: true,
    after: () => <KeySettings />,
    fields: [
      { key: 'mouse.left', label: 'Left drag', control: choice(dragLabels) },
      { key: 'mouse.middle', label: 'Middle drag', control: choice(dragLabels) },
      { key: 'mouse.right', label: 'Right drag', control: choice(dragLabels) },
      { key: 'mouse.rightClick', label: 'Right click', control: choice(clickLabels) },
      { key: 'mouse.doubleClick', label: 'Double-click', control: choice(clickLabels) },
      { key: 'mouse.wheel', label: 'Wheel', control: choice(wheelLabels) },
      { key: 'mouse.ctrlWheel', label: 'Ctrl+wheel', control: choice(wheelLabels) },
    ],
  },
  {
    title: 'Drawing',
    after: () => <BackEndLine />,
    fields: [
      {
        key: 'viewer.backEnd',
        label: 'Draw images with',
        help: 'A GPU is used only after its test patterns have matched the reference.',
        control: choice({ automatic: 'Automatic', gpu: 'The GPU', cpu: 'The processor' }),
      },
    ],
  },
  {
    title: 'Volumes',
    fields: [
      {
        key: 'volume.modalities',
        label: 'Modalities that make volumes',
        help: 'With commas between.',
        control: words,
      },
      { key: 'volume.leastSlices', label: 'A volume needs at least', control: number('slices') },
      { key: 'volume.spacingTolerance', label: 'Slices count as evenly spaced within', control: number('%') },
      {
        key: 'volume.unevenSpacing',
        label: 'Unevenly spaced slices',
        control: choice({ interpolate: 'Interpolate, with a warning', refuse: 'Refuse the series' }),
      },
      {
        key: 'volume.memoryMegabytes',
        label: 'Memory for one volume',
        help: 'A larger one is reduced, with a notice. 0 takes the window’s share of memory, up to 2 GB.',
        control: number('MB'),
      },
    ],
  },
];
