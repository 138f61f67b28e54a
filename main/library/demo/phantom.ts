import { added, scaled, unit, type Vector } from '#app/imaging/geometry';

/** In patient coordinates and millimetres. Later solids are painted over earlier ones. */
export interface Solid {
  /** A cylinder's axis runs from foot to head. */
  shape: 'ellipsoid' | 'cylinder' | 'box';
  centre: Vector;
  radii: Vector;
  hu: number;
}

export const AIR = -1000;
export const MARKER_HU = 2000;

const solid =
  (shape: Solid['shape']) =>
  (centre: Vector, radii: Vector, hu: number): Solid => ({ shape, centre, radii, hu });
const [ellipsoid, cylinder, box] = [solid('ellipsoid'), solid('cylinder'), solid('box')];
const ball = (centre: Vector, radius: number, hu: number): Solid =>
  ellipsoid(centre, [radius, radius, radius], hu);
const times = <T>(length: number, make: (i: number) => T): T[] => Array.from({ length }, (_, i) => make(i));

/** The same numbers, from -1 to 1, on every run. */
export function seededRandom(seed: number): () => number {
  let state = seed | 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) | 0) / 2 ** 31;
}

const lungOf = (side: number): Solid => ellipsoid([side * 66, 4, 5], [56, 76, 140], -850);

function vessels(side: number): Solid[] {
  const random = seededRandom(side + 7);
  const { centre, radii } = lungOf(side);
  const inLung = (point: Vector): boolean =>
    Math.hypot(...point.map((value, i) => (value - centre[i]!) / radii[i]!)) < 0.93;
  const solids: Solid[] = [];
  const grow = (from: Vector, heading: Vector, radius: number): void => {
    let point = from;
    for (let travelled = 0; travelled < 12 + radius * 4; travelled += radius * 0.7) {
      point = added(point, scaled(heading, radius * 0.7));
      if (!inLung(point)) return;
      solids.push(ball(point, radius, 60));
    }
    if (radius < 1.2) return;
    const turn = scaled([random(), random(), random()], 0.6);
    for (const sign of [1, -1]) grow(point, unit(added(heading, scaled(turn, sign))), radius * 0.7);
  };
  for (const rise of [-2, -0.8, 0.4, 2])
    for (const depth of [-0.7, 0.7]) grow([side * 28, 4, 25], unit([side, depth, rise]), 3.8);
  return solids;
}

function ribs(side: number): Solid[] {
  const alongRibs = (radius: number, hu: number): Solid[] =>
    times(11, (rib) =>
      times(120, (step) => {
        const angle = 0.16 + (step / 120) * 2.5;
        const girth = 1 - 0.3 * Math.max(0, 1 - rib / 3.5) ** 2;
        const centre: Vector = [
          side * 131 * girth * Math.sin(angle),
          2 + 90 * Math.cos(angle),
          150 - rib * 27 - 9 * angle ** 2,
        ];
        return ellipsoid(centre, [radius, radius, radius * 1.4], hu);
      }),
    ).flat();
  return [...alongRibs(4.6, 900), ...alongRibs(2.8, 280)];
}

function spine(): Solid[] {
  const vertebrae = times(14, (i) => 170 - i * 27).flatMap((z) => [
    cylinder([0, 50, z], [18, 16, 11], 750),
    cylinder([0, 50, z], [16, 14, 9.5], 230),
    ellipsoid([0, 75, z], [13, 12, 14], 620),
    ellipsoid([0, 80, z + 3], [27, 4, 6], 620),
    ellipsoid([0, 92, z - 7], [3.5, 11, 9], 620),
  ]);
  return [cylinder([0, 50, 0], [17, 15, 400], 90), ...vertebrae, cylinder([0, 73, 0], [7.5, 7, 400], 20)];
}

/** A chest, with an L-shaped bar beside the patient's left and a nodule in the right lung. */
export function chestPhantom(noduleDiameter: number): Solid[] {
  return [
    cylinder([0, 2, 0], [152, 112, 400], 30),
    cylinder([0, 2, 0], [150, 110, 400], -100),
    cylinder([0, 2, 0], [141, 102, 400], 45),
    ...[-1, 1].flatMap((side) => [lungOf(side), ...vessels(side)]),
    ball([-84, -24, 62], noduleDiameter / 2, 40),
    ellipsoid([-52, 2, -150], [76, 80, 78], 65),
    ellipsoid([62, 4, -160], [64, 76, 70], -90),
    ellipsoid([88, 34, -150], [28, 36, 44], 55),
    ellipsoid([52, -18, -135], [30, 32, 30], 15),
    ellipsoid([52, -30, -124], [18, 14, 12], AIR),
    ellipsoid([18, -28, -42], [62, 52, 58], -80),
    ellipsoid([18, -28, -42], [58, 48, 54], 70),
    ellipsoid([40, -26, -46], [24, 27, 36], 220),
    ellipsoid([-10, -36, -42], [21, 28, 34], 170),
    ellipsoid([-6, -28, 30], [15, 15, 50], 230),
    ellipsoid([10, -2, 70], [19, 38, 14], 230),
    cylinder([22, 25, -130], [11, 11, 200], 230),
    cylinder([-8, 8, 150], [8, 8, 100], AIR),
    ellipsoid([0, -88, 20], [15, 6, 105], 520),
    ...spine(),
    ...[-1, 1].flatMap(ribs),
    box([152, -84, 0], [2, 14, 400], MARKER_HU),
    box([159, -72, 0], [9, 2, 400], MARKER_HU),
  ];
}

/** An axial plane, centred on the patient's axis. */
export interface Grid {
  columns: number;
  rows: number;
  columnSpacing: number;
  rowSpacing: number;
}

/** The patient's x or y at the centre of a column or row. */
export const coordinateOf = (index: number, count: number, spacing: number): number =>
  (index - (count - 1) / 2) * spacing;

/** The Hounsfield values of the plane at `z`, with soft edges. */
export function paintSlice(solids: readonly Solid[], z: number, grid: Grid): Float32Array {
  const { columns, rows, columnSpacing, rowSpacing } = grid;
  const values = new Float32Array(columns * rows).fill(AIR);
  for (const { shape, centre, radii, hu } of solids) {
    const height = Math.abs(z - centre[2]) / radii[2];
    if (height >= 1) continue;
    const shrink = shape === 'ellipsoid' ? Math.sqrt(1 - height * height) : 1;
    const [x0, rx] = [centre[0] / columnSpacing + (columns - 1) / 2, (radii[0] * shrink) / columnSpacing];
    const [y0, ry] = [centre[1] / rowSpacing + (rows - 1) / 2, (radii[1] * shrink) / rowSpacing];
    const sharpness = Math.min(rx, ry);
    const core = Math.max(0, 1 - 0.5 / sharpness);
    const [left, right] = [Math.max(0, Math.floor(x0 - rx - 2)), Math.min(columns - 1, x0 + rx + 2)];
    for (let y = Math.max(0, Math.floor(y0 - ry - 1)); y < rows && y <= y0 + ry + 1; y++) {
      const v = Math.abs(y - y0) / ry;
      const solidWidth = rx * Math.sqrt(Math.max(0, core * core - v * v));
      for (let x = left; x <= right; x++) {
        if (Math.abs(x - x0) < solidWidth) {
          const end = Math.min(columns, Math.ceil(x0 + solidWidth));
          values.fill(hu, y * columns + x, y * columns + end);
          x = Math.max(x, end - 1);
          continue;
        }
        const at = y * columns + x;
        const u = Math.abs(x - x0) / rx;
        const cover = (1 - (shape === 'box' ? Math.max(u, v) : Math.sqrt(u * u + v * v))) * sharpness + 0.5;
        if (cover >= 1) values[at] = hu;
        else if (cover > 0) values[at]! += (hu - values[at]!) * cover;
      }
    }
  }
  return values;
}
