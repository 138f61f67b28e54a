import type { TestPattern } from '#app/contract/support/back-end';
import { renderFrame } from '#app/imaging/pipeline';
import { resample } from '#app/imaging/resample';
import { inColour, tinted } from '#app/imaging/tint';
import { FITTED, transformOf } from '#app/view/transform';
import type { Means } from './choose';
import { testPatterns, type Pattern } from './patterns';
import { UNFINISHED, type Surface } from './surface';

const [POLL_MS, MOST_POLLS] = [10, 3000];

async function wrongPixelsOf(pattern: Pattern, surface: Surface, element: HTMLElement): Promise<number> {
  const { given, reference, zoom, tolerance } = pattern;
  const { frame, options, tints } = reference;
  const size = { width: frame.columns * zoom, height: frame.rows * zoom };
  const expected = inColour(
    resample(tinted(renderFrame(frame, options), tints), size.width, size.height),
  ).data;
  surface.draw({ ...given, transform: transformOf(frame, FITTED, size) }, size);
  let polls = 0;
  do await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  while (element.querySelector(`[${UNFINISHED}]`) && ++polls < MOST_POLLS);
  const { data } = element
    .querySelector('canvas')!
    .getContext('2d')!
    .getImageData(0, 0, size.width, size.height);
  let wrong = 0;
  for (let i = 0; i < size.width * size.height; i++)
    if ([0, 1, 2].some((c) => Math.abs(data[4 * i + c]! - expected[3 * i + c]!) > tolerance[0])) wrong++;
  return wrong > tolerance[1] * size.width * size.height ? wrong : 0;
}

/** Draws each pattern out of sight, the whole way to a viewport's canvas, and compares it with the reference. */
export const testGpu: Means['test'] = async (gpu) => {
  const element = document.body.appendChild(document.createElement('div'));
  element.style.cssText = 'position: fixed; top: 0; width: 64px; height: 64px; visibility: hidden';
  const surface = gpu.surfaceIn(element);
  try {
    for (const [pattern, make] of Object.entries(await testPatterns())) {
      const wrongPixels = await wrongPixelsOf(make(), surface, element);
      if (wrongPixels > 0) return { pattern: pattern as TestPattern, wrongPixels };
    }
    return undefined;
  } finally {
    surface.dispose();
    element.remove();
  }
};
