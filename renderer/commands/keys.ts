import { create } from 'zustand';
import type { Bindings } from './bindings';

/** The user's changes to the keys, as the settings hold them. */
export const useChangedKeys = create<Bindings>(() => ({}));
