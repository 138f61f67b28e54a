import { z } from 'zod';
import { discontinuationReasons, Reason } from '#app/contract/exams/entries';
import { MaskShift, shownOf, type OpenedExam } from '#app/contract/exams/exams';
import { RF_IMAGE } from '#app/features/exams/acquired/still';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { showDialog } from '../../ui/components/Dialog';
import { Select } from '../../ui/components/Select';
import { confirm } from '../../ui/components/confirm';
import { attempt } from '../../ui/components/toast';
import { FormDialog } from '../../ui/settings/FormDialog';
import { choice, number } from '../../ui/settings/control';
import { SubtractionPreview } from './SubtractionPreview';
import { nameIn } from './labels';

export async function complete(exam: OpenedExam): Promise<void> {
  const { length } = exam.images;
  const question = {
    title: `Complete the exam of ${nameIn(exam.values)}?`,
    message: `It has ${length > 0 ? count(length, 'image') : 'no images'}. A closed exam cannot be reopened.`,
    action: 'Complete',
  };
  if (await confirm(question))
    await attempt('Could not complete the exam', () =>
      transport.request('exams.close', { exam: shownOf(exam), state: 'COMPLETED' }),
    );
}

export function discontinue(exam: OpenedExam): void {
  const kept =
    exam.images.length > 0
      ? ` Its images stay in the library under this patient: if they are someone else’s, move them from the worklist.`
      : '';
  showDialog((close) => (
    <FormDialog
      title={`Discontinue the exam of ${nameIn(exam.values)}?`}
      description={`A closed exam cannot be reopened.${kept}`}
      action="Discontinue"
      schema={z.object({ reason: z.union([z.literal(''), Reason]) })}
      initial={{ reason: '' }}
      fields={[
        {
          name: 'reason',
          label: 'Reason',
          control: ({ id, draft, change }) => (
            <Select
              id={id}
              value={draft.reason}
              options={discontinuationReasons}
              none="Not stated"
              onChange={(reason) => change({ reason })}
            />
          ),
        },
      ]}
      submit={({ reason }) =>
        transport.request('exams.close', {
          exam: shownOf(exam),
          state: 'DISCONTINUED',
          reason: reason || undefined,
        })
      }
      onClose={close}
    />
  ));
}

/** The exam's original RF images, with what to call each. */
export const subtractable = ({ images, series }: OpenedExam): [uid: string, label: string][] =>
  images.flatMap(({ uid, sopClassUid, seriesUid, number }) => {
    const own = series.find((one) => one.uid === seriesUid)!;
    return sopClassUid === RF_IMAGE && !own.derived
      ? [[uid, `Series ${own.number}, image ${number}`] as [string, string]]
      : [];
  });

export function subtract(exam: OpenedExam): void {
  const images = subtractable(exam);
  const among = choice(Object.fromEntries(images));
  const [live] = images.at(-1)!;
  const { seriesUid } = exam.images.find(({ uid }) => uid === live)!;
  const mask =
    exam.images.find((image) => image.seriesUid === seriesUid && image.uid !== live)?.uid ??
    images.at(-2)![0];
  showDialog((close) => (
    <FormDialog
      title="Subtract a mask"
      description="The result is saved as a new image. The originals stay as they are."
      action="Subtract and save"
      schema={z.object({ live: z.string(), mask: z.string(), right: MaskShift, down: MaskShift })}
      initial={{ live, mask, right: 0, down: 0 }}
      fields={[
        { name: 'live', label: 'Image with contrast', control: among },
        { name: 'mask', label: 'Mask', control: among },
        { name: 'right', label: 'Move the mask right', control: number('pixels') },
        { name: 'down', label: 'Move the mask down', control: number('pixels') },
      ]}
      submit={({ right, down, ...uids }) =>
        transport.request('exams.subtract', { exam: shownOf(exam), ...uids, shift: [right, down] })
      }
      onClose={close}
    >
      {(value, { draft }) => (
        <SubtractionPreview live={draft.live} mask={draft.mask} shift={value && [value.right, value.down]} />
      )}
    </FormDialog>
  ));
}
