import { isAutomatic, showsUptake } from '../imaging/automatic-window';
import type { Frame, Voi, VoiWindow } from '../imaging/frame';
import { defaultVoi, fullWindow } from '../imaging/pipeline';
import { windowOver } from '../imaging/tones';
import { suvFactorOf } from '../imaging/values';
import { clamp, type Point } from './transform';
import type { VoiChoice } from './view';

const isColour = (frame: Frame): boolean => frame.kind !== 'grey';
export function resolveVoi(frame: Frame, choice: VoiChoice): Voi {
  if (choice.kind === 'file') return frame.vois[choice.index] ?? defaultVoi(frame);
  if (choice.colour !== isColour(frame)) return defaultVoi(frame);
  const factor = suvFactorOf(frame);
  if (!choice.suvFactor || choice.suvFactor === factor) return choice;
  // SUVs mean nothing on an image without them.
  if (!factor) return defaultVoi(frame);
  const gain = choice.suvFactor / factor;
  return { ...choice, center: choice.center * gain, width: choice.width * gain };
}

export function chooseWindow(
  frame: Frame,
  { center, width, function: curve, explanation }: VoiWindow,
): VoiChoice {
  const suvFactor = suvFactorOf(frame);
  return {
    kind: 'window',
    center,
    width,
    function: curve,
    ...(explanation !== undefined && { explanation }),
    colour: isColour(frame),
    ...(suvFactor && { suvFactor }),
  };
}

/** The window itself, or one that spans the part of a table where it rises. */
export function nearestWindow(voi: Voi): VoiWindow {
  if (voi.kind === 'window') return voi;
  const { first, entries } = voi.lut;
  const [from, to] = [entries[0]!, entries.at(-1)!];
  const risen = (entry: number): number => (entry - from) / (to - from);
  const start = Math.max(
    0,
    entries.findIndex((entry) => risen(entry) > 0.02),
  );
  const end = Math.max(
    start + 1,
    entries.findLastIndex((entry) => risen(entry) < 0.98),
  );
  return { kind: 'window', center: first + (start + end) / 2, width: end - start, function: 'LINEAR' };
}

/** So many CSS pixels of drag double the width, or move the level by one width. */
const DRAG_SPAN = 300;

/** Right widens the window, and down darkens the image. The pace follows the width, whatever the unit. */
export function dragged(frame: Frame, voi: Voi, [dx, dy]: Point): VoiWindow {
  const start = nearestWindow(voi);
  const top = start.center + start.width / 2;
  if (showsUptake(frame) && top > 0) {
    // Only the top moves, since a raised floor would hide faint uptake.
    const doublings = (dx + (frame.inverted ? -dy : dy)) / DRAG_SPAN;
    return windowOver({ min: 0, max: top * 2 ** clamp(doublings, -12, 12) });
  }
  const range = fullWindow(frame).width;
  const width = clamp(
    start.width * 2 ** (dx / DRAG_SPAN),
    Math.min(start.width, range / 4096),
    16 * Math.max(start.width, range),
  );
  const pace = Math.max(start.width, range / 256) / DRAG_SPAN;
  // Whole numbers, where they are fine enough, so that the corner text is the window exactly.
  const tidy = (value: number): number => (width >= 50 ? Math.round(value) : value);
  return {
    kind: 'window',
    center: tidy(start.center + dy * pace * (frame.inverted ? -1 : 1)),
    width: tidy(width),
    function: start.function,
  };
}

const CT_PRESETS: [name: string, width: number, level: number][] = [
  ['Soft tissue', 400, 40],
  ['Lung', 1500, -600],
  ['Bone', 1800, 400],
  ['Brain', 80, 40],
  ['Liver', 150, 60],
  ['Angiography', 600, 200],
  ['Subdural', 200, 75],
  ['Stroke', 40, 35],
  ['Temporal bone', 4000, 700],
];

const SUV_PRESETS = [3, 6, 10, 20];

/** The windows on keys 1 to 9. Only CT and PET with SUV have absolute values; the rest start from the image. */
export function presetsFor(frame: Frame): VoiWindow[] {
  if (frame.unit === 'HU' && !isColour(frame))
    return CT_PRESETS.map(([explanation, width, center]) => ({
      kind: 'window',
      center,
      width,
      function: 'LINEAR',
      explanation,
    }));

  const [first] = frame.vois;
  const whole = isAutomatic(first) && first.stack ? first : fullWindow(frame);
  const full = { ...whole, explanation: 'Full range' };
  const peak = full.center + full.width / 2;
  if (showsUptake(frame) && peak > 0) {
    const upTo = (width: number, explanation: string): VoiWindow => ({
      ...full,
      center: width / 2,
      width,
      explanation,
    });
    const factor = suvFactorOf(frame);
    return [
      ...[100, 75, 50, 25, 10].map((percent) => upTo((peak * percent) / 100, `0 to ${percent}% of peak`)),
      ...(factor ? SUV_PRESETS.map((suv) => upTo(suv / factor, '')) : []),
    ];
  }

  const own = nearestWindow(defaultVoi(frame));
  const brighter = (own.width / 5) * (frame.inverted ? 1 : -1);
  return [
    full,
    { ...own, width: own.width * 0.6, explanation: 'More contrast' },
    { ...own, width: own.width * 1.6, explanation: 'Less contrast' },
    { ...own, center: own.center + brighter, explanation: 'Brighter' },
    { ...own, center: own.center - brighter, explanation: 'Darker' },
  ];
}

/** `W 400  L 40`, with as many decimals as the width calls for. */
export function describeWindow({ center, width }: VoiWindow): string {
  const decimals = clamp(2 - Math.floor(Math.log10(width)), 0, 20);
  const format = (value: number): string => String(Number(value.toFixed(decimals)));
  return `W ${format(width)}  L ${format(center)}`;
}

/** `SUV 0 to 6`, for a frame whose values give SUV. */
export function describeSuvWindow({ center, width }: VoiWindow, frame: Frame): string | undefined {
  const factor = suvFactorOf(frame);
  if (!factor) return undefined;
  // An empty slice has a window so narrow that both ends would round to 0.
  const decimals = clamp(-Math.floor(Math.log10(width * factor)), 2, 6);
  const [from, to] = [center - width / 2, center + width / 2].map(
    (end) => Number((end * factor).toFixed(decimals)) + 0,
  );
  return `SUV ${from} to ${to}`;
}
