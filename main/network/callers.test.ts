import { expect, test } from 'vitest';
import { VERIFICATION } from '#app/dicom/sop-classes';
import { EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { associateRequest, CT, inExplicit, ScriptedPeer } from '#main/dimse/testing/scripted-peer';
import { STORAGE_COMMITMENT } from './commitment/protocol';
import { models } from './query/models';
import { call, knownNode, startServing } from './testing/served';

const MR = '1.2.840.10008.5.1.4.1.1.4';
const wishes = {
  echo: inExplicit(VERIFICATION),
  store: inExplicit(CT),
  find: inExplicit(models.study.find),
  move: inExplicit(models.patient.move),
  get: inExplicit(models.study.get),
  back: inExplicit(MR, { roles: { scu: false, scp: true } }),
  commitment: inExplicit(STORAGE_COMMITMENT),
};
const ALL = Object.keys(wishes).join();
const OPEN = 'echo,store,commitment';

async function granted(port, proposals = Object.values(wishes)) {
  return call(port, proposals).then(
    ({ terms }) => terms.contexts.map(({ id }) => Object.keys(wishes)[(id - 1) / 2]).join(),
    (error) => error.message,
  );
}

const elsewhere = knownNode('CLIENT', { host: '127.0.0.2' });
test.each([
  [{}, [], OPEN],
  [{}, [knownNode('CLIENT')], ALL],
  [{}, [knownNode('client')], OPEN],
  [{}, [knownNode('CLIENT', { mayQuery: false })], OPEN],
  [{}, [elsewhere], ALL],
  [{ checkAddresses: true }, [elsewhere], OPEN],
  [{ checkAddresses: true }, [knownNode('CLIENT', { host: 'localhost' })], ALL],
  [{}, [{ ...elsewhere, id: 'other', alias: 'other' }, knownNode('CLIENT', { mayQuery: false })], OPEN],
  [{ callers: 'everyone' }, [], ALL],
  [{ callers: 'everyone' }, [knownNode('CLIENT', { mayQuery: false })], OPEN],
  [{ callers: 'known' }, [knownNode('CLIENT')], ALL],
  [{ callers: 'known' }, [], 'It rejected the association (permanent): the calling AE title is not known.'],
])('the policy %j, case %#', async (network, nodes, expected) => {
  const { port } = await startServing([], { network, nodes });
  expect(await granted(port)).toBe(expected);
});

test('a stranger that only wants to retrieve is rejected for its title', async () => {
  const { port, notices } = await startServing([], { nodes: [] });
  expect(await granted(port, [wishes.get, wishes.back])).toContain('calling AE title is not known');
  expect(notices).toEqual([expect.stringContaining('query or retrieve, and "CLIENT" is not a known node')]);
});

test('a stranger’s refused queries are reported only if it came for nothing else', async () => {
  const { port, notices } = await startServing([], { nodes: [] });
  const echoing = await call(port, [wishes.echo, wishes.find]);
  await echoing.request(echoing.terms.contexts[0], { CommandField: 0x30, AffectedSOPClassUID: VERIFICATION });
  await echoing.release();
  await (await call(port, [wishes.echo, wishes.find])).release();
  await expect.poll(() => notices).toEqual([expect.stringMatching(/Queries by CLIENT.*not a known node/)]);
});

test.each([
  [['echo', 'find'], 'echo,find'],
  [['store'], 'store'],
  [['get', 'commitment'], 'get,back,commitment'],
])('a port for %j serves no more', async (services, expected) => {
  const station = await startServing([]);
  expect(await granted((await station.listen(0, '127.0.0.1', { services })).port)).toBe(expected);
});

test('a context that is only for C-GET takes no object', async () => {
  const station = await startServing([], { nodes: [knownNode('SCANNER')] });
  const request = associateRequest([inExplicit(CT, { roles: { scu: false, scp: true } })]);
  expect((await (await ScriptedPeer.associate(station.port, request)).store()).Status).toBe(0x0211);
  expect(station.objects).toEqual([]);
});

test('a node has its own order of syntaxes and its own PDU size', async () => {
  const own = { transferSyntaxes: [IMPLICIT_LITTLE_ENDIAN], maxPduLength: 500_000 };
  const { port } = await startServing([], { nodes: [knownNode('SCANNER', own)] });
  const peer = await ScriptedPeer.connect(port);
  const both = inExplicit(CT, { transferSyntaxes: [EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN] });
  expect(await peer.send(associateRequest([both, inExplicit(CT)])).next()).toMatchObject({
    contexts: [{ transferSyntax: IMPLICIT_LITTLE_ENDIAN }, { transferSyntax: EXPLICIT_LITTLE_ENDIAN }],
    user: { maxLength: 500_000 },
  });
  expect((await peer.store({}, Buffer.alloc(400_000))).Status).toBe(0);
});
