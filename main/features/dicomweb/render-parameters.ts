import type { VoiFunction, VoiWindow } from '#app/imaging/frame';
import type { Rendition } from '../../codecs/pictures/rendition';
import { HttpError } from './reply';

export type RenderParameters = Omit<Rendition, 'type'>;

const DEFAULT_QUALITY = 90;
const MAX_SIDE = 8192;
const functions = new Map<string, VoiFunction>([
  ['linear', 'LINEAR'],
  ['linear-exact', 'LINEAR_EXACT'],
  ['sigmoid', 'SIGMOID'],
]);

function refuse(message: string): never {
  throw new HttpError(400, message);
}

/** Undefined for one that is left out. */
function decimal(text: string | null | undefined, name: string): number | undefined {
  if (!text?.trim()) return undefined;
  return Number.isFinite(Number(text)) ? Number(text) : refuse(`${name} must be a number.`);
}

export function whole(text: string | null | undefined, name: string, most: number): number | undefined {
  const value = decimal(text, name);
  if (value === undefined || (Number.isInteger(value) && value >= 1 && value <= most)) return value;
  return refuse(`${name} must be a whole number from 1 to ${most}.`);
}

function windowOf(centerText?: string | null, widthText?: string | null, shape = 'linear'): VoiWindow {
  const [center, width] = [
    decimal(centerText, 'The window’s center'),
    decimal(widthText, 'The window’s width'),
  ];
  const voiFunction = functions.get(shape.toLowerCase().replace('_', '-'));
  if (center === undefined || width === undefined || !voiFunction)
    refuse('A window has a center and a width, and is linear, linear-exact or sigmoid.');
  if (voiFunction === 'LINEAR' ? width < 1 : width <= 0) refuse('The window is too narrow.');
  return { kind: 'window', center, width, function: voiFunction };
}

/** PS3.18 8.3.5.1 */
export function readRenderParameters(parameters: URLSearchParams): RenderParameters {
  const [columns, rows, ...source] = parameters.get('viewport')?.split(',') ?? [];
  const [left = 0, top = 0, width, height] = source.map((text) => decimal(text, 'The viewport’s region'));
  if (source.length > 4 || width === 0 || height === 0) refuse('A viewport is vw,vh or vw,vh,sx,sy,sw,sh.');
  const window = parameters.get('window')?.split(',');
  return {
    quality: whole(parameters.get('quality'), 'quality', 100) ?? DEFAULT_QUALITY,
    voi: window && windowOf(window[0], window[1], window[2]),
    region:
      source.length > 0
        ? { unit: 'pixels', left: Math.abs(left), top: Math.abs(top), width, height }
        : undefined,
    box:
      columns === undefined
        ? undefined
        : {
            columns: whole(columns, 'The viewport’s width', MAX_SIDE),
            rows: whole(rows, 'The viewport’s height', MAX_SIDE),
          },
  };
}

function uriRegion(text: string): Rendition['region'] {
  const sides = text.split(',').map((one) => decimal(one, 'region') ?? NaN);
  const [left = NaN, top = NaN, right = NaN, bottom = NaN] = sides;
  if (
    sides.length !== 4 ||
    !(left >= 0 && left < right && right <= 1 && top >= 0 && top < bottom && bottom <= 1)
  )
    refuse('A region is left,top,right,bottom, each from 0 to 1.');
  return { unit: 'fractions', left, top, width: right - left, height: bottom - top };
}

/** PS3.18 9.5.1.2 */
export function readUriParameters(parameters: URLSearchParams): RenderParameters {
  const [center, width, region] = ['windowCenter', 'windowWidth', 'region'].map((name) =>
    parameters.get(name),
  );
  if ((center ?? width) && parameters.has('presentationUID'))
    refuse('Give a window or a presentation state, not both.');
  return {
    quality: whole(parameters.get('imageQuality'), 'imageQuality', 100) ?? DEFAULT_QUALITY,
    voi: (center ?? width) ? windowOf(center, width) : undefined,
    region: region ? uriRegion(region) : undefined,
    box: {
      columns: whole(parameters.get('columns'), 'columns', MAX_SIDE),
      rows: whole(parameters.get('rows'), 'rows', MAX_SIDE),
    },
  };
}
