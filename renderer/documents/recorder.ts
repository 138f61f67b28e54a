import { create } from 'zustand';
import { sampleRates, writeVoice, type VoiceEncoding } from '#app/objects/voice/voice';
import { attempt, toast } from '../components/toast';
import { useNavigation } from '../navigation';
import { shell } from '../shell';
import type { ViewerStudy } from '../viewer/api';
import { saveIn } from './studies';

interface Recording {
  tabId: string;
  startedAt: number;
  stop(keep: boolean): void;
}

export const useRecording = create<{ recording?: Recording | undefined }>(() => ({}));

async function openMicrophone(): Promise<MediaStream> {
  await shell.request('shell.allowMicrophone', {});
  try {
    return await navigator.mediaDevices.getUserMedia({ audio: { channelCount: 1 } });
  } catch (error) {
    const absent = error instanceof DOMException && error.name === 'NotFoundError';
    throw new Error(absent ? 'No microphone was found.' : 'The system did not give Viewbox the microphone.', {
      cause: error,
    });
  }
}

async function save(study: ViewerStudy, sound: Blob, encoding: VoiceEncoding): Promise<void> {
  if (sound.size === 0) return toast('Nothing was recorded.');
  const saved = await attempt('Could not save the voice comment', async () => {
    // Decoding resamples to the context's rate.
    const decoded = await new OfflineAudioContext(1, 1, sampleRates[encoding]).decodeAudioData(
      await sound.arrayBuffer(),
    );
    return saveIn(study, (source, making) => writeVoice(source, decoded.getChannelData(0), encoding, making));
  });
  if (saved) return toast('Saved the voice comment.');
  toast('The voice comment is not saved.', {
    tone: 'error',
    action: { label: 'Try again', run: () => save(study, sound, encoding) },
  });
}

let starting = false;

export async function startRecording(
  tabId: string,
  study: ViewerStudy,
  encoding: VoiceEncoding,
): Promise<void> {
  if (starting || useRecording.getState().recording) return;
  starting = true;
  const stream = await openMicrophone().finally(() => (starting = false));
  const release = (): void => stream.getTracks().forEach((track) => track.stop());
  if (useNavigation.getState().activeTab !== tabId) return release();

  const recorder = new MediaRecorder(stream, { audioBitsPerSecond: 128_000 });
  const parts: Blob[] = [];
  let wanted = true;
  const stop = (keep: boolean): void => {
    wanted = keep;
    recorder.stop();
  };
  // Words about the next patient must not land in this study.
  const unsubscribe = useNavigation.subscribe(({ activeTab }) => activeTab !== tabId && stop(wanted));
  recorder.ondataavailable = ({ data }) => parts.push(data);
  // It also stops by itself when the microphone is unplugged.
  recorder.onstop = () => {
    unsubscribe();
    release();
    useRecording.setState({ recording: undefined });
    if (wanted) void save(study, new Blob(parts), encoding);
  };
  recorder.start();
  useRecording.setState({ recording: { tabId, startedAt: Date.now(), stop } });
}
