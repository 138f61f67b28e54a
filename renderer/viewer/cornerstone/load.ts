import { create } from 'zustand';
import type { Surface } from './surface';

/** Cornerstone is most of the page's code, and the worklist needs none of it. */
export const useCornerstone = create<{ Surface?: typeof Surface; failure?: unknown }>(() => ({}));

export function loadCornerstone(): void {
  import('./surface').then(
    ({ Surface }) => useCornerstone.setState({ Surface }),
    (failure: unknown) => useCornerstone.setState({ failure }),
  );
}
