import { create } from 'zustand';
import { messageOf } from '#app/base/errors';
import type { VoiceEncoding } from '#app/objects/voice/voice';
import { shell } from '../../platform/shell';
import { attempt, toast } from '../../ui/components/toast';
import { useNavigation } from '../../ui/navigation';
import type { ViewerStudy } from '../../viewer/api';
import { discardVoice, saveVoicePart, saveVoice, type Voice } from './unsaved-voice';

/** The most sound that quitting or a crash can lose. */
const PIECE_MS = 500;

interface Recording {
  tabId: string;
  startedAt: number;
  stop(keep: boolean): void;
}

export const useRecording = create<{ recording?: Recording | undefined; saving: number }>(() => ({
  saving: 0,
}));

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

async function whileSaving(work: () => Promise<unknown>): Promise<void> {
  useRecording.setState(({ saving }) => ({ saving: saving + 1 }));
  await work().finally(() => useRecording.setState(({ saving }) => ({ saving: saving - 1 })));
}

export async function save(study: ViewerStudy, voice: Voice): Promise<void> {
  if (voice.pieces.length === 0) return toast('Nothing was recorded.');
  await whileSaving(async () => {
    if (await attempt('Could not save the voice comment', () => saveVoice(study, voice)))
      return toast('Saved the voice comment.');
    toast('The voice comment is not saved.', {
      tone: 'error',
      action: { label: 'Try again', run: () => save(study, voice) },
    });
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
  const voice: Voice = { startedAt: Date.now(), encoding, pieces: [] };
  let [keeping, kept, warned] = [Promise.resolve(), 0, false];
  let wanted = true;
  const stop = (keep: boolean): void => {
    wanted = keep;
    recorder.stop();
  };
  // Stops on leaving the tab, so that dictation about the next patient is not saved in this study.
  const unsubscribe = useNavigation.subscribe(({ activeTab }) => activeTab !== tabId && stop(wanted));
  recorder.ondataavailable = ({ data }) => {
    if (data.size > 0) voice.pieces.push(data);
    // In order, and again after a failure, since the sound cannot be decoded past a missing piece.
    keeping = keeping.then(async () => {
      try {
        for (; kept < voice.pieces.length; kept++) await saveVoicePart(study, voice, kept);
      } catch (error) {
        if (!warned)
          toast(`The recording could not be kept, and would be lost on closing. ${messageOf(error)}`, {
            tone: 'error',
          });
        warned = true;
      }
    });
  };
  // It also stops by itself when the microphone is unplugged.
  recorder.onstop = () => {
    unsubscribe();
    release();
    void whileSaving(async () => {
      await keeping;
      await (wanted
        ? save(study, voice)
        : attempt('Could not discard the recording', () => discardVoice(study, voice)));
    });
    useRecording.setState({ recording: undefined });
  };
  recorder.start(PIECE_MS);
  useRecording.setState({ recording: { tabId, startedAt: voice.startedAt, stop } });
}
