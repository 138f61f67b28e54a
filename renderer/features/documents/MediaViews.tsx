import { ExternalLink } from 'lucide-react';
import { useCallback, useEffect, useMemo, useState, type ReactElement, type RefCallback } from 'react';
import { readVideo, type Video } from '#app/objects/video/video';
import { toWav } from '#app/objects/voice/voice';
import { readWaveforms } from '#app/objects/waveform/read';
import { may } from '../../platform/access';
import { noteOutput } from '../../platform/audit';
import { shell } from '../../platform/shell';
import { Banner } from '../../ui/components/Banner';
import { Button } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import { useNavigation } from '../../ui/navigation';
import { formatWhen } from './document-list';
import { outcomeOf } from './outcome';
import { playableBytes } from './remux';
import type { ViewProps } from './view-props';

/** Gives a player its bytes, and pauses it when the user turns to another patient. */
function useMedia(bytes: Uint8Array<ArrayBuffer> | undefined): RefCallback<HTMLMediaElement> {
  return useCallback(
    (player: HTMLMediaElement) => {
      if (!bytes) return;
      const url = URL.createObjectURL(new Blob([bytes]));
      player.src = url;
      const unsubscribe = useNavigation.subscribe(
        (now, before) => now.activeTab !== before.activeTab && player.pause(),
      );
      return () => {
        unsubscribe();
        URL.revokeObjectURL(url);
      };
    },
    [bytes],
  );
}

function Sound({ wav }: { wav: Uint8Array<ArrayBuffer> }): ReactElement {
  const [failed, setFailed] = useState(false);
  const ref = useMedia(wav);
  if (failed)
    return <Banner tone="error">Its sampling frequency or number of channels cannot be played.</Banner>;
  return (
    <audio
      ref={ref}
      controls
      controlsList="nodownload"
      aria-label="Voice comment"
      onError={() => setFailed(true)}
    />
  );
}

export function AudioView({ file: { dataSet } }: ViewProps): ReactElement {
  const { value, error } = useMemo(
    () => outcomeOf(() => readWaveforms(dataSet).map((group) => ({ wav: toWav(group), short: group.short }))),
    [dataSet],
  );
  if (!value) return <Banner tone="error">This sound cannot be played. {error}</Banner>;
  return (
    <div className="placeholder">
      <h2>{dataSet.string('SeriesDescription') || 'Voice comment'}</h2>
      {formatWhen(dataSet.string('ContentDate'), dataSet.string('ContentTime'))}
      {value.some(({ short }) => short) && (
        <Banner tone="warning">The recording ends before its stated length.</Banner>
      )}
      {value.map(({ wav }, i) => (
        <Sound key={i} wav={wav} />
      ))}
    </div>
  );
}

function Player({ video, studyUid }: { video: Video; studyUid: string }): ReactElement {
  const { codec, extension, bytes } = video;
  const [failed, setFailed] = useState(false);
  const [playable, setPlayable] = useState<Uint8Array<ArrayBuffer>>();
  useEffect(() => void playableBytes(video).then(setPlayable, () => setFailed(true)), [video]);
  const ref = useMedia(playable);
  const play = async (): Promise<void> => {
    await shell.request('shell.play', { extension, bytes });
    await noteOutput('exported', 'Gave a video to another player', [studyUid]);
  };
  const outside = may('audit.note') && (
    <Button icon={ExternalLink} onClick={() => void attempt('Could not start the player', play)}>
      Open in the system’s player
    </Button>
  );
  if (failed || codec === 'MPEG-2')
    return (
      <div className="placeholder">
        {codec === 'MPEG-2'
          ? 'Viewbox does not decode MPEG-2 video.'
          : extension === 'mp4' || (extension === 'ts' && codec === 'H.264')
            ? `This ${codec} video is damaged, or this build of Viewbox has no decoder for it.`
            : `This ${codec} video is in a form that Viewbox cannot play.`}
        {outside}
      </div>
    );
  return (
    <>
      <div className="document-bar">
        <span className="muted spacer">{codec} · lossy compression</span>
        {outside}
      </div>
      <video
        ref={ref}
        className="document-video"
        controls
        loop
        controlsList="nodownload nofullscreen noremoteplayback"
        disablePictureInPicture
        onError={() => setFailed(true)}
        // With sound that it can decode and a picture that it cannot, Chromium reports no error.
        onLoadedData={({ currentTarget }) => setFailed(currentTarget.videoWidth === 0)}
      />
    </>
  );
}

export function VideoView({ file }: ViewProps): ReactElement {
  const { value, error } = useMemo(() => outcomeOf(() => readVideo(file)), [file]);
  return value ? (
    <Player video={value} studyUid={file.dataSet.string('StudyInstanceUID')} />
  ) : (
    <Banner tone="error">This video cannot be played. {error}</Banner>
  );
}
