import { useMemo, type ReactElement } from 'react';
import type { Events } from '#app/contract/events';
import { draftKeyOf } from '../../platform/draft-key';
import { useRequest } from '../../platform/transport';
import { Banner } from '../../ui/components/Banner';
import { Button } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import type { ViewerStudy } from '../../viewer/api';
import { save, useRecording } from './recorder';
import { discardVoice, isVoiceKey, voicesIn } from './unsaved-voice';

function Offers({ study }: { study: ViewerStudy }): ReactElement[] {
  const draftKey = draftKeyOf(study.row);
  const concernsVoice = (change: Events['drafts.changed']): boolean =>
    change.draftKey === draftKey && Object.keys(change.values).some(isVoiceKey);
  const drafts = useRequest('drafts.get', { draftKey }, [['drafts.changed', concernsVoice]]).data;
  const voices = useMemo(() => voicesIn(drafts ?? {}), [drafts]);
  return voices.map((voice) => (
    <Banner
      key={voice.startedAt}
      tone="warning"
      actions={
        <>
          <Button onClick={() => void save(study, voice)}>Save it</Button>
          <Button
            onClick={() =>
              void attempt('Could not discard the voice comment', () => discardVoice(study, voice))
            }
          >
            Discard it
          </Button>
        </>
      }
    >
      A voice comment of {new Date(voice.startedAt).toLocaleString()} is not saved yet.
    </Banner>
  ));
}

/** Offers the voice comments that quitting, a crash or a failure left unsaved. */
export function UnsavedVoiceBanners({ study }: { study: ViewerStudy }): ReactElement | false {
  // The drafts are read afresh afterwards, so that what was just saved is never offered.
  const isBusy = useRecording(({ recording, saving }) => recording !== undefined || saving > 0);
  return !isBusy && <Offers study={study} />;
}
