import { create } from 'zustand';
import type { StudyDetail } from '#app/contract/studies';

export const useViewer = create<{ studies: Record<string, StudyDetail> }>(() => ({ studies: {} }));
