import { create } from 'zustand';
import type { Reader } from '#app/contract/reading/requests';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRef } from '#app/view/study-row';

/** The colleagues who are reading each study of the library, by its UID. */
export const useReaders = create<{ byStudy: ReadonlyMap<string, Reader[]> }>(() => ({ byStudy: new Map() }));

const NONE: Reader[] = [];

export const useReadersOf = ({ source, uid }: StudyRef): Reader[] =>
  useReaders(({ byStudy }) => (source === LIBRARY && byStudy.get(uid)) || NONE);

export function describeReader({ name, isOpen, hasDraft }: Reader): string {
  const states = [isOpen && 'this study open', hasDraft && 'a draft report'];
  return `${name} has ${states.filter(Boolean).join(', and ')}.`;
}
