import type { Paint } from './phantom';

/**
 * In HU, along the patient's long axis: tissue 68 mm across with an airway and an ear, a bone with its marrow, a vessel
 * that touches the bone, and the shell of a table that touches the skin.
 */
export const neck =
  (blood = 350): Paint =>
  ([x, y, z]) => {
    const inBone = Math.hypot(x, y - 8);
    if (inBone < 11) return inBone < 7.5 ? 250 : 1200;
    if (Math.hypot(x - 16, y - 8) < 5.5) return blood;
    if (Math.hypot(x, y + 22) < 5) return -950;
    if (Math.hypot(x, y) < 34 || (x > 0 && x < 45 && Math.abs(y) < 1.5 && Math.abs(z) < 10)) return 40;
    return y >= 34 && y < 37 && Math.abs(x) < 52 ? 200 : -1000;
  };
