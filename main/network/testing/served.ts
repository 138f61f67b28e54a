import { onTestFinished } from 'vitest';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { CommandField } from '#main/dimse/command';
import { encodeIdentifier, flatten, readDataSet } from '#main/dimse/identifier';
import { requestAssociation } from '#main/dimse/testing/dial';
import { inExplicit, link } from '#main/dimse/testing/scripted-peer';
import { openLibrary } from '#main/library/testing/harness';
import { queryClasses } from '../query/provider';
import { startStation } from './station';

export const knownNode = (aeTitle, more = {}) => ({
  id: aeTitle,
  alias: aeTitle,
  aeTitle,
  host: '127.0.0.1',
  port: 1,
  retryDelay: 0.05,
  ...more,
});

/** A station over a real library that holds `objects`. Unless `nodes` says otherwise, it knows CLIENT. */
export async function startServing(objects, { nodes = [knownNode('CLIENT')], ...sections } = {}) {
  const harness = await openLibrary();
  for (const object of objects) {
    const outcome = await harness.receive(object);
    if (outcome.kind !== 'stored') throw new Error(`Not stored: ${JSON.stringify(outcome)}`);
  }
  const station = await startStation({ library: harness.library, nodes: { known: nodes }, ...sections });
  return Object.assign(station, { harness });
}

export async function call(port, proposals, { as = 'CLIENT', handler = undefined } = {}) {
  const association = await requestAssociation(
    { host: '127.0.0.1', port },
    { calledAeTitle: 'VIEWBOX', callingAeTitle: as, proposals, link: link(), handler },
  );
  onTestFinished(() => association.abort('the test is over'));
  return association;
}

/** Makes a C-FIND, C-MOVE or C-GET, as the class says. `keys` may be the identifier's bytes. */
export function ask(association, sopClassUid, keys, { cancel = undefined, ...fields } = {}) {
  const command = {
    CommandField: CommandField[`C-${queryClasses.get(sopClassUid).operation.toUpperCase()}`],
    AffectedSOPClassUID: sopClassUid,
    Priority: 0,
    ...fields,
  };
  const identifier = keys instanceof Uint8Array ? keys : encodeIdentifier(keys, EXPLICIT_LITTLE_ENDIAN);
  return association.responses(association.findContext(sopClassUid), command, identifier, cancel);
}

/** Every response to one request on an association of its own. `rows` are the asked keys of the pending ones. */
export async function exchange(
  port,
  sopClassUid,
  keys,
  { relational = false, as = undefined, ...fields } = {},
) {
  const extended = relational ? Uint8Array.of(1, 1, 1) : undefined;
  const association = await call(port, [inExplicit(sopClassUid, { extended })], { as });
  const pending = await Array.fromAsync(ask(association, sopClassUid, keys, fields));
  await association.release();
  const final = pending.pop();
  const dataSets = await Promise.all(pending.map(({ data }) => readDataSet(data, EXPLICIT_LITTLE_ENDIAN)));
  const rows = keys instanceof Uint8Array ? [] : dataSets.map((one) => flatten(one, Object.keys(keys)));
  return { association, pending, final, dataSets, rows };
}
