import type { ConflictKind } from '#app/contract/library';
import type { RequestInput } from '#app/contract/requests';

export interface Choice {
  action: RequestInput<'held.settle'>['action'];
  label: string;
  /** What will happen, to be confirmed. */
  effect: string;
}

const RECORDED = 'The change is recorded in each object, and the originals stay in the bin.';

const separate = (effect: string): Choice => ({
  action: 'separate',
  label: 'Keep separately',
  effect: `${effect} ${RECORDED}`,
});
const discard: Choice = {
  action: 'delete',
  label: 'Delete',
  effect: 'The held objects move to the bin. The library stays as it is.',
};

export const conflicts: Record<ConflictKind, { title: string; choices: Choice[] }> = {
  'patient-differs': {
    title: 'Same study, different patient',
    choices: [
      {
        action: 'merge',
        label: "Merge, keeping the library's details",
        effect: `The held objects join the study and take its patient's details. ${RECORDED}`,
      },
      {
        action: 'adopt',
        label: 'Merge, using the new details',
        effect: `Every object of the study in the library takes the held objects' patient details, and they join it. ${RECORDED}`,
      },
      separate('The held objects become a study of their own, under their own patient.'),
      discard,
    ],
  },
  'instance-differs': {
    title: 'Same object, different content',
    choices: [
      {
        action: 'merge',
        label: "Replace the library's copies",
        effect: "The held objects take the place of the library's copies, which move to the bin.",
      },
      separate('Both versions are kept. The held objects become a new series of the same study.'),
      discard,
    ],
  },
  'instance-elsewhere': {
    title: 'Same object, different series or study',
    choices: [
      {
        action: 'merge',
        label: "Replace the library's copies",
        effect: `The held objects take the place of the library's copies, in that series and study and under that patient. ${RECORDED}`,
      },
      separate('Both are kept. The held objects go to the study that they name, as new objects.'),
      discard,
    ],
  },
  rejected: {
    title: 'Rejected, and sent again',
    choices: [
      {
        action: 'merge',
        label: 'Add to the library',
        effect: 'The rejection no longer holds here, and the objects join their study.',
      },
      discard,
    ],
  },
  'series-elsewhere': {
    title: 'Same series, different study',
    choices: [
      {
        action: 'merge',
        label: "Merge into the library's study",
        effect: `The held objects join their series in the library's study, and take its study and patient details. ${RECORDED}`,
      },
      separate('The held objects go to the study that they name, as a new series.'),
      discard,
    ],
  },
};
