import { Node } from '#app/contract/nodes';
import { defaultSettings } from '#app/contract/settings';
import { identityOf } from '#app/dicom/write-file';
import { openDicomFile } from '#main/base/files/dicom-file';

/** A peer on loopback: `{ port }` for DIMSE, `{ url }` for the web, and any other field of a node. */
export const peerWith = ({ secret = '', ...fields }) => ({
  node: Node.parse({
    id: 'peer',
    alias: 'Peer',
    aeTitle: 'PEER',
    host: '127.0.0.1',
    protocol: fields.url ? 'dicomweb' : 'dimse',
    ...fields,
  }),
  settings: defaultSettings(),
  ownTitle: 'VIEWBOX',
  notify() {},
  secret,
});

export const outgoing = (paths) =>
  Promise.all(
    paths.map(async (path) => {
      using file = await openDicomFile(path);
      return { ...identityOf(file), path };
    }),
  );

/** Runs `sendObjects` or `storeOnWeb`, and gives what was settled and what was thrown. */
export async function attempt(send, peer, objects, more = {}) {
  const deliveries = [];
  const error = await send(peer, objects, {
    signal: new AbortController().signal,
    settled: ({ sopInstanceUid }, delivery) => void deliveries.push({ uid: sopInstanceUid, ...delivery }),
    ...more,
  }).catch((thrown) => thrown);
  return { deliveries, kinds: deliveries.map(({ kind }) => kind), error };
}
