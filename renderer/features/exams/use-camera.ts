import { useEffect, useState } from 'react';
import { shell } from '../../platform/shell';
import { attempt, toast } from '../../ui/components/toast';
import { useExamScreen } from './store';

const REMEMBERED = 'exams.device';

export interface Camera {
  stream: MediaStream | undefined;
  /** The names of the video devices, once one is on. */
  devices: string[];
  /** With no name, the one that was last used. */
  start(name?: string): void;
  stop(): void;
}

async function open(name: string | null): Promise<{ stream: MediaStream; devices: string[] }> {
  await shell.request('shell.allowCamera', {});
  const found = (await navigator.mediaDevices.enumerateDevices()).filter(({ kind }) => kind === 'videoinput');
  if (found.length === 0) throw new Error('No video device was found.');
  const deviceId = found.find(({ label }) => label === name)?.deviceId;
  // Unless more is asked for, a device gives 640 by 480 whatever its resolution.
  const video = {
    deviceId: deviceId && { exact: deviceId },
    width: { ideal: 4096 },
    height: { ideal: 4096 },
    resizeMode: 'none',
  };
  const stream = await navigator.mediaDevices.getUserMedia({ video }).catch((cause: unknown) => {
    throw new Error('Another program is using it, or the system did not give it to Viewbox.', { cause });
  });
  localStorage.setItem(REMEMBERED, stream.getVideoTracks()[0]!.label);
  return { stream, devices: found.map(({ label }) => label) };
}

const stop = (): void => useExamScreen.setState({ video: undefined });

/** An exam's video capture device, which is on only while the component is mounted. */
export function useCamera(examId: string): Camera {
  const wanted = useExamScreen(({ video }) => (video?.examId === examId ? video : undefined));
  const [opened, setOpened] = useState<Awaited<ReturnType<typeof open>>>();
  useEffect(() => {
    if (!wanted) return;
    let live = true;
    const opening = attempt('Could not open the video device', () => open(wanted.name));
    void opening.then((result) => {
      if (!live) return;
      if (!result) return stop();
      setOpened(result);
      // The last frame would otherwise stay on show, and be captured as if it were new.
      result.stream.getVideoTracks()[0]!.addEventListener('ended', () => {
        stop();
        toast('The video device was disconnected.', { tone: 'error' });
      });
    });
    return () => {
      live = false;
      setOpened(undefined);
      void opening.then((result) => result?.stream.getTracks().forEach((track) => track.stop()));
    };
  }, [wanted]);
  return {
    stream: opened?.stream,
    devices: opened?.devices ?? [],
    start: (name) =>
      useExamScreen.setState({ video: { examId, name: name ?? localStorage.getItem(REMEMBERED) } }),
    stop,
  };
}
