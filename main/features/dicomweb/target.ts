import { PLACEHOLDER } from '#app/contract/studies';
import type { Level } from '../../library/description';
import { HttpError } from './reply';

/** The study, series or instance that a request names. With none, it is the library. */
export interface Target {
  studyUid?: string | undefined;
  seriesUid?: string | undefined;
  instanceUid?: string | undefined;
}

export type Resource =
  | { kind: 'search'; level: Level }
  | { kind: 'objects' | 'metadata' | 'pixeldata' | 'uri' }
  | { kind: 'bulkdata'; path: string[] }
  | { kind: 'frames'; frames: number[] }
  | { kind: 'rendered' | 'thumbnail'; frames?: number[] };

const steps = [
  ['studies', 'studyUid', 'study'],
  ['series', 'seriesUid', 'series'],
  ['instances', 'instanceUid', 'instance'],
] as const;

export const notFound = (what: string): HttpError => new HttpError(404, `There is no such ${what}.`);

/** The library may hold UIDs that break the rules, so only what would match several is refused. */
export function oneUid(text: string | null): string {
  if (!text || /[*?\\,]/.test(text) || text.startsWith(PLACEHOLDER))
    throw new HttpError(400, 'Name one UID at each level, with no wildcards.');
  return text;
}

function frameList(text = ''): number[] {
  if (!/^[1-9]\d{0,8}(,[1-9]\d{0,8})*$/.test(text))
    throw new HttpError(400, 'Frames count from 1, with commas between.');
  return text.split(',').map(Number);
}

function resourceOf([first, ...rest]: string[], { studyUid, instanceUid }: Target): Resource {
  if (!studyUid) {
    if ((first ?? 'wado') === 'wado' && rest.length === 0) return { kind: 'uri' };
  } else if (first === undefined) return { kind: 'objects' };
  else if (first === 'bulkdata' && (instanceUid || rest.length === 0)) return { kind: first, path: rest };
  else if (first === 'frames' && instanceUid && rest.length <= 2) {
    const [frames, form] = [frameList(rest[0]), rest[1]];
    if (form === undefined) return { kind: first, frames };
    if (form === 'rendered' || form === 'thumbnail') return { kind: form, frames };
  } else if (rest.length === 0) {
    if (first === 'metadata' || first === 'pixeldata' || first === 'rendered' || first === 'thumbnail')
      return { kind: first };
  }
  throw notFound('resource');
}

function segmentsOf(path: string): string[] {
  try {
    return path.replace(/\/$/, '').split('/').slice(1).map(decodeURIComponent);
  } catch {
    throw new HttpError(400, 'The path is malformed.');
  }
}

/** PS3.18 10.1.1. `path` follows the service's root. */
export function parsePath(path: string): { target: Target; resource: Resource } {
  const segments = segmentsOf(path);
  const target: Target = {};
  for (const [depth, [name, key]] of steps.entries()) {
    const searched = segments.length === 1 && steps.slice(depth).find(([one]) => one === segments[0]);
    if (searched) return { target, resource: { kind: 'search', level: searched[2] } };
    if (segments[0] !== name) break;
    target[key] = oneUid(segments.splice(0, 2)[1]!);
  }
  return { target, resource: resourceOf(segments, target) };
}

export const keysOfTarget = ({ studyUid, seriesUid, instanceUid }: Target): Record<string, string> => ({
  ...(studyUid && { StudyInstanceUID: studyUid }),
  ...(seriesUid && { SeriesInstanceUID: seriesUid }),
  ...(instanceUid && { SOPInstanceUID: instanceUid }),
});

export const urlOf = (root: string, target: Target): string =>
  root +
  steps.map(([name, key]) => (target[key] ? `/${name}/${encodeURIComponent(target[key])}` : '')).join('');
