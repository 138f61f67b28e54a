import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import type { Authorship } from '#app/objects/common-modules';
import { cleanLine } from '#app/objects/sr/write';
import type { Engine } from './engine';
import type { Session } from './session';

/** The person behind a request, as objects and change records name them. */
export function personOf({ library }: Engine, { caller }: Session): string {
  return library.settings().reader.name || caller.user.replaceAll('\\', '/').slice(0, 64);
}

export function authorshipOf({ library, root }: Engine, user: string): Omit<Authorship, 'at'> {
  const { reader, station } = library.settings();
  return {
    user: cleanLine(user),
    role: reader.role,
    institution: reader.institution,
    stationName: station.aeTitle,
    deviceSerialNumber: createHash('sha256').update(`${hostname()} ${root}`).digest('hex').slice(0, 16),
  };
}
