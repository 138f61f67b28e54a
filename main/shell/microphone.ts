import type { WebContents } from 'electron';

const VALID_MS = 30_000;
const allowedUntil = new WeakMap<WebContents, number>();

/** Lets the page's next request for the microphone through. It asks just before recording a voice comment. */
export function allowMicrophone(contents: WebContents): void {
  allowedUntil.set(contents, Date.now() + VALID_MS);
}

/** The only permission that is ever granted. Any request uses the allowance up. */
export function grants(
  contents: WebContents,
  permission: string,
  mediaTypes: readonly string[] = [],
): boolean {
  const allowed = Date.now() < (allowedUntil.get(contents) ?? 0);
  allowedUntil.delete(contents);
  return allowed && permission === 'media' && mediaTypes.join() === 'audio';
}
