import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import type { Caller } from '#app/contract/users';
import { fromTyped } from '#app/dicom/typed-values';
import type { Authorship } from '#app/objects/common-modules';
import { cleanLine } from '#app/objects/sr/write';
import type { Core } from './core';

/** The person behind a request, as objects and change records name them. */
export function personOf(
  { library, accounts }: Pick<Core, 'library' | 'accounts'>,
  { via, user }: Caller,
): string {
  const stated = accounts.inUse()
    ? accounts.list().find(({ name }) => name === user)?.fullName
    : fromTyped('PN', library.settings().reader.name);
  return (via !== 'rule' && stated) || user.replaceAll('\\', '/').slice(0, 64);
}

export function authorshipOf(
  { library, root, accounts }: Pick<Core, 'library' | 'root' | 'accounts'>,
  user: string,
): Omit<Authorship, 'at'> {
  const { reader, station } = library.settings();
  return {
    user: cleanLine(user),
    role: accounts.inUse() ? '' : reader.role,
    institution: reader.institution,
    stationName: station.aeTitle,
    deviceSerialNumber: createHash('sha256').update(`${hostname()} ${root}`).digest('hex').slice(0, 16),
  };
}
