import type { ReactElement } from 'react';
import type { LeftWork } from '#app/contract/users';
import { draftKeyOf } from '../../platform/draft-key';
import { transport, useRequest } from '../../platform/transport';
import { Banner } from '../../ui/components/Banner';
import { Button } from '../../ui/components/Button';
import { attempt, toast } from '../../ui/components/toast';
import { describeReader, useReadersOf } from '../../ui/readers';
import type { BannerProps } from '../../viewer/extensions';

function describeLeft({ name, hasReport }: LeftWork): string {
  const whose = name ? `${name}, who is no longer a user` : 'before there were users';
  return `This study has ${hasReport ? 'a draft report' : 'unsaved work'} from ${whose}.`;
}

/** Colleagues who are on the same study, and work on it that has no owner. */
export function ReaderBanners({ study: { row } }: BannerProps): ReactElement {
  const draftKey = draftKeyOf(row);
  const readers = useReadersOf(row);
  const { data: left = [], refresh } = useRequest('drafts.left', { draftKey }, [
    'users.changed',
    'readers.changed',
  ]);
  const takeOver = async ({ owner }: LeftWork): Promise<void> => {
    if (await transport.request('drafts.takeOver', { draftKey, owner })) toast('It is now yours.');
    else
      toast('Some of it would replace a draft of your own. Finish or discard yours first.', {
        tone: 'warning',
      });
  };
  return (
    <>
      {readers.length > 0 && <Banner>{readers.map(describeReader).join(' ')}</Banner>}
      {left.map((work) => (
        <Banner
          key={work.owner}
          actions={
            <Button
              onClick={() => void attempt('Could not take it over', () => takeOver(work)).then(refresh)}
            >
              Take over
            </Button>
          }
        >
          {describeLeft(work)}
        </Banner>
      ))}
    </>
  );
}
