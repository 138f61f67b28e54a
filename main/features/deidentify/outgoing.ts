import { randomUUID } from 'node:crypto';
import { createWriteStream, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Deidentification, isSameProfile } from '#app/contract/deidentify/profiles';
import type { Node } from '#app/contract/nodes';
import { whyWithheld } from '#app/objects/identifying';
import { makePrivateFolder } from '#native/files/private';
import { openDicomFile } from '../../base/files/dicom-file';
import { PRIVATE_FILE } from '../../base/files/durable';
import { explain } from '../../base/files/system-errors';
import type { Chosen } from '../../jobs/selection';
import type { Outgoing } from '../../library/outgoing';
import type { SendOptions, Transfer } from '../../network/nodes/transfer';
import { settle, StoreDeferred } from '../../network/storage/deliveries';
import type { Deidentifier } from './file';
import { deidentifierFor } from './station';

type Station = Parameters<typeof deidentifierFor>[0];

/** Copies are made so many at a time, which bounds the disk that they take. Each lot has an association of its own. */
const LOT = { objects: 100, bytes: 2 ** 28 };

/** Those that objects go through on their way to a node: a route's, and then the node's own. */
export function deidentifiersTo(station: Station, node: Node, routeProfile = ''): Deidentifier[] {
  return [isSameProfile(routeProfile, node.deidentify) ? '' : routeProfile, node.deidentify]
    .filter(Boolean)
    .map((profile) => deidentifierFor(station, Deidentification.parse({ profile })));
}

async function writeCopy(
  { store }: Station,
  deidentifier: Deidentifier,
  object: Outgoing,
  folder: string,
): Promise<Outgoing> {
  using file = await openDicomFile(object.path);
  const plan = deidentifier.plan(file);
  // These copies are sent with no review by a person.
  if (plan.mark) throw new Error(whyWithheld(plan.mark));
  store.needSpace(file.dataSet.source.length);
  makePrivateFolder(folder);
  const path = join(folder, randomUUID());
  await pipeline(deidentifier.bytesOf(file, plan), createWriteStream(path, { mode: PRIVATE_FILE }));
  return {
    path,
    sopClassUid: object.sopClassUid,
    sopInstanceUid: deidentifier.uidOf('SOPInstanceUID', object.sopInstanceUid),
    transferSyntaxUid: file.transferSyntaxUid,
    deidentifiedBy: deidentifier.profile.name,
  };
}

function through<S extends SendOptions>(
  station: Station,
  deidentifier: Deidentifier,
  transfer: Transfer<S>,
): Transfer<S> {
  return async (peer, objects, sending) => {
    for (let next = 0; next < objects.length;) {
      const folder = join(deidentifier.scratch, randomUUID());
      const originals = new Map<Outgoing, Outgoing>();
      try {
        for (let bytes = 0; next < objects.length && originals.size < LOT.objects && bytes < LOT.bytes;) {
          sending.signal.throwIfAborted();
          const object = objects[next++]!;
          try {
            const isCopy = isSameProfile(object.deidentifiedBy, deidentifier.profile.name);
            bytes += statSync(object.path).size;
            originals.set(isCopy ? object : await writeCopy(station, deidentifier, object, folder), object);
          } catch (error) {
            await settle(sending, peer.node, object, {
              kind: 'failed',
              message: `Withheld. ${explain(error)}`,
            });
          }
        }
        if (originals.size === 0) continue;
        await transfer(peer, [...originals.keys()], {
          ...sending,
          settled: (copy, delivery) => sending.settled(originals.get(copy)!, delivery),
        });
      } catch (error) {
        const deferred = error instanceof StoreDeferred && originals.get(error.object);
        throw deferred ? new StoreDeferred(error.message, deferred) : error;
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    }
  };
}

/** A transfer that sends de-identified copies in place of the objects, and settles the objects themselves. */
export function deidentifying<S extends SendOptions>(
  station: Station,
  deidentifiers: readonly Deidentifier[],
  transfer: Transfer<S>,
): Transfer<S> {
  return deidentifiers.reduceRight((inner, deidentifier) => through(station, deidentifier, inner), transfer);
}

/** An object as the node that was sent its copy knows it. */
export function asDelivered(deidentifiers: readonly Deidentifier[], object: Chosen): Chosen {
  return deidentifiers.reduce(
    (one, deidentifier) =>
      isSameProfile(one.deidentifiedBy, deidentifier.profile.name)
        ? one
        : {
            ...one,
            studyUid: deidentifier.uidOf('StudyInstanceUID', one.studyUid),
            sopInstanceUid: deidentifier.uidOf('SOPInstanceUID', one.sopInstanceUid),
            deidentifiedBy: deidentifier.profile.name,
          },
    object,
  );
}
