import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { RequestError } from '#app/base/errors';
import { BASIC_PROFILE, Deidentification, type Profile } from '#app/contract/deidentify/profiles';
import { faultOf } from '#app/features/deidentify/plan';
import { makePrivateFile } from '#native/files/private';
import { renameFileSync } from '#native/files/rename';
import type { LibraryContext } from '../../library/context';
import { describeLoss, KEY_FILE, lossesIn, takeInventory } from '../../library/inventory';
import { Deidentifier, hashFor } from './file';
import { Pseudonyms, type PseudonymRecords } from './pseudonyms';

const KEY_BYTES = 32;

type Station = Pick<LibraryContext, 'settings' | 'store' | 'state' | 'catalog'>;

function secretOf({ store }: Station): Uint8Array {
  const path = store.absolute(KEY_FILE);
  if (!existsSync(path)) {
    takeInventory(store.root);
    const loss = lossesIn(store.root).find(({ file }) => file === KEY_FILE);
    if (loss) throw new RequestError('failed', describeLoss(loss));
    makePrivateFile(`${path}.new`);
    writeFileSync(`${path}.new`, randomBytes(KEY_BYTES), { flush: true });
    renameFileSync(`${path}.new`, path);
    takeInventory(store.root);
  }
  const secret = readFileSync(path);
  if (secret.length !== KEY_BYTES)
    throw new Error(
      `The library's ${KEY_FILE} is damaged. Restore it from a backup, or delete it and repair the library to begin new pseudonyms.`,
    );
  return secret;
}

function profileNamed(station: Station, name: string): Profile {
  const all = [BASIC_PROFILE, ...station.settings().deidentify.profiles];
  const profile = all.find((one) => one.name.toLowerCase() === name.toLowerCase());
  if (profile) return profile;
  const names = all.map((one) => one.name).join(', ');
  throw new RequestError(
    'not-found',
    `There is no de-identification profile "${name}". There are: ${names}.`,
  );
}

function reassignmentOf({ catalog, state: { corrections } }: Station, uid: string): number {
  const instance = catalog.instance(uid);
  const seriesUid = instance?.seriesUid ?? uid;
  const studyUid = instance?.studyUid ?? catalog.studyUidOfSeries(uid) ?? uid;
  return Math.max(corrections.lastReassignment(seriesUid), corrections.lastReassignment(studyUid));
}

const recordsOf = (station: Station, readOnly = false): PseudonymRecords => ({
  db: station.state.db,
  catalog: () => station.catalog,
  reassignmentOf: (uid) => reassignmentOf(station, uid),
  readOnly,
});

export const pseudonymsFor = (station: Station, profileName: string): Pseudonyms =>
  new Pseudonyms(recordsOf(station), hashFor(secretOf(station), profileName));

/** For a `preview`, no pseudonym is given out, and `profile` stands in for the named one while that is being edited. */
export function deidentifierFor(
  station: Station,
  job: Deidentification,
  preview?: { profile: Profile | undefined },
): Deidentifier {
  const profile = preview?.profile ?? profileNamed(station, job.profile);
  const fault = faultOf(profile);
  if (fault) throw new RequestError('usage', fault);
  return new Deidentifier(
    profile,
    job,
    secretOf(station),
    station.store.absolute('scratch'),
    recordsOf(station, preview !== undefined),
  );
}

/** For what a caller sends, if the settings ask for one. */
export function deidentifierOnReceipt(station: Station, callingAeTitle: string): Deidentifier | undefined {
  const rules = station.settings().deidentify.onReceipt;
  const rule =
    rules.find(({ aeTitle }) => aeTitle === callingAeTitle) ?? rules.find(({ aeTitle }) => aeTitle === '*');
  return rule && deidentifierFor(station, Deidentification.parse({ profile: rule.profile }));
}
