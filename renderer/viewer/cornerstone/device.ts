import type { Engine } from './engine';
import type { HeldVolumes } from './held-volumes';
import type { Program } from './program';
import type { Gl } from './texture';

/** What the surfaces of a window share. */
export interface Device {
  engine: Engine;
  gl: Gl;
  programs: Record<'picture' | 'slab' | 'rays', Program>;
  volumes: HeldVolumes;
  /** What it is given to read from volumes in one command. */
  pointsAtOnce: number;
  /** Gives the GPU up. */
  failed: (error: unknown) => void;
}
