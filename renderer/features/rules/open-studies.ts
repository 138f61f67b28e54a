import { useEffect } from 'react';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRef } from '#app/view/study-row';
import { may } from '../../platform/access';
import { transport } from '../../platform/transport';
import { useDiscOrder } from '../media';
import { recall } from './actions';

const open = new Set<{ uid: string }>();
let told = '[]';

/** Tells the engine which studies the autopilot must leave alone: those in the viewer or on the Discs screen. */
function tell(): void {
  const chosen = useDiscOrder.getState().entries.map(({ row }) => row);
  const uids = [...new Set([...open, ...chosen].map(({ uid }) => uid))];
  if (told === JSON.stringify(uids)) return;
  told = JSON.stringify(uids);
  // It fails only while the engine restarts, after which it is sent again.
  transport.request('rules.using', { uids }).catch(() => (told = ''));
}

export function watchOpenStudies(): void {
  useDiscOrder.subscribe(tell);
  transport.on('reconnected', () => {
    told = '';
    tell();
  });
}

/** Keeps a study of the library from being purged while `wanted`, and recalls it if it has been. */
export function useOpenStudy({ source, uid }: StudyRef, wanted: boolean, isPurged: boolean): void {
  const isOpen = wanted && source === LIBRARY;
  useEffect(() => {
    if (!isOpen) return;
    const entry = { uid };
    open.add(entry);
    tell();
    return () => {
      open.delete(entry);
      tell();
    };
  }, [isOpen, uid]);
  useEffect(() => void (isOpen && isPurged && may('rules.recall') && recall([uid])), [isOpen, isPurged, uid]);
}
