import './documents.css';
import { Square, Trash2 } from 'lucide-react';
import { useEffect, useState, type ReactElement } from 'react';
import { Button, IconButton } from '../../ui/components/Button';
import { useRecording } from './recorder';

function Elapsed({ since }: { since: number }): string {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setSeconds(Math.floor((Date.now() - since) / 1000)), 250);
    return () => clearInterval(timer);
  }, [since]);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

/** On show whenever the microphone is open. */
export function RecordingBar(): ReactElement | undefined {
  const recording = useRecording((state) => state.recording);
  return (
    recording && (
      <div className="recording" role="group" aria-label="Recording">
        <span>
          Recording <Elapsed since={recording.startedAt} />
        </span>
        <Button icon={Square} onClick={() => recording.stop(true)}>
          Stop and save
        </Button>
        <IconButton icon={Trash2} label="Discard the recording" onClick={() => recording.stop(false)} />
      </div>
    )
  );
}
