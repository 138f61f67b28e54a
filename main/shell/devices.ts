import type { WebContents } from 'electron';

const VALID_MS = 30_000;
const allowances = new WeakMap<WebContents, { type: 'audio' | 'video'; until: number }>();

/** Lets the page's next request for a device through. It asks just before it records a voice comment or starts video. */
export function allowDevice(contents: WebContents, type: 'audio' | 'video'): void {
  allowances.set(contents, { type, until: Date.now() + VALID_MS });
}

function allowedType(contents: WebContents | null): string | undefined {
  const allowance = contents && allowances.get(contents);
  return allowance && Date.now() < allowance.until ? allowance.type : undefined;
}

/** The only permission that is ever granted. Any request uses the allowance up. */
export function grants(
  contents: WebContents,
  permission: string,
  mediaTypes: readonly string[] = [],
): boolean {
  const allowed = allowedType(contents);
  allowances.delete(contents);
  return permission === 'media' && mediaTypes.join() === allowed;
}

/** Whether the page may learn the names of the video devices, to choose among them. */
export const mayListDevices = (contents: WebContents | null, permission: string): boolean =>
  permission === 'media' && allowedType(contents) === 'video';
