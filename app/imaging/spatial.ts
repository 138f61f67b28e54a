/** Clockwise, and applied before the horizontal flip (PS3.3 C.10.6). */
export type Rotation = 0 | 90 | 180 | 270;

export interface Spatial {
  rotation: Rotation;
  flip: boolean;
}

export const UNTURNED: Spatial = { rotation: 0, flip: false };
