import { describe, expect, test } from 'vitest';
import { Settings } from '#app/contract/settings';
import { VERIFICATION } from '#app/dicom/sop-classes';
import {
  associateRequest,
  commandPdu,
  CT,
  inExplicit,
  ScriptedPeer,
  storeCommand,
} from '#main/dimse/testing/scripted-peer';
import { gather, startStation, stored } from '../testing/station';
import { storageOffer } from './offer';

const [IMPLICIT, EXPLICIT, BIG, JPEG_LS] = ['', '.1', '.2', '.4.80'].map(
  (suffix) => `1.2.840.10008.1.2${suffix}`,
);
const REPORT = '1.2.840.10008.5.1.4.1.1.88.11';
const rejected = (cause, more = {}) => ({ kind: 'rejected', cause, reason: 'Why.', ...more });

async function answering(outcome) {
  const station = await startStation({ receive: async (_, data) => (await gather(data), outcome) });
  return { station, peer: await ScriptedPeer.associate(station.port) };
}

async function negotiate(proposals, settings = {}) {
  const station = await startStation(settings);
  return {
    station,
    ...(await (await ScriptedPeer.connect(station.port)).send(associateRequest(proposals)).next()),
  };
}

describe('statuses', () => {
  test.each([
    [stored(), 0x0000],
    [{ ...stored(), kind: 'duplicate' }, 0x0000],
    [{ ...stored(), kind: 'held' }, 0x0000],
    [{ ...stored(), alteration: 'values-changed' }, 0xb000],
    [{ ...stored(), alteration: 'elements-dropped' }, 0xb006],
    [{ ...stored(), alteration: 'does-not-fit-class' }, 0xb007],
    [rejected('disk-full'), 0xa700],
    [rejected('invalid'), 0xa900],
    [rejected('damaged'), 0xc000],
    [rejected('foreign'), 0xc000],
    [rejected('fault'), 0xc000],
    [rejected('duplicate'), 0xc002],
    [rejected('locked'), 0xc005],
  ])('%j is answered with %i, and the association goes on', async (outcome, Status) => {
    const { peer, station } = await answering(outcome);
    expect(await peer.store()).toEqual({
      CommandField: 0x8001,
      MessageIDBeingRespondedTo: 7,
      AffectedSOPClassUID: CT,
      AffectedSOPInstanceUID: '1.2.3.4',
      Status,
      ErrorComment: outcome.kind === 'rejected' ? 'Why.' : undefined,
    });
    expect((await peer.release()).type).toBe('A-RELEASE-RP');
    expect(station.notices).toEqual([]);
    expect(station.summaries[0].studyUids).toEqual(outcome.kind === 'rejected' ? [] : ['1.2.3']);
  });

  test('a failure names the elements at fault, in a comment that is a valid LO', async () => {
    const { peer } = await answering(
      rejected('invalid', { reason: 'é\\\n'.padEnd(100, 'x'), offending: [0x0020000d, 0x0020000e] }),
    );
    expect(await peer.store()).toMatchObject({
      ErrorComment: '???'.padEnd(64, 'x'),
      OffendingElement: [0x0020000d, 0x0020000e],
    });
  });

  test('a refused patient mismatch is answered, and then aborted', async () => {
    const { peer } = await answering(rejected('patient-mismatch'));
    expect((await peer.store()).Status).toBe(0xc001);
    expect(await peer.next()).toEqual({ type: 'A-ABORT', source: 0, reason: 0 });
  });

  test.each([
    [{ AffectedSOPInstanceUID: '1.2.x' }, 0x0117],
    [{ AffectedSOPInstanceUID: '1'.repeat(66) }, 0x0117],
    [{ AffectedSOPInstanceUID: undefined }, 0x0117],
    [{ AffectedSOPClassUID: REPORT }, 0x0122],
  ])('%j is refused with %i before the receiver sees it', async (changes, status) => {
    const station = await startStation();
    const peer = await ScriptedPeer.associate(station.port);
    expect((await peer.store(changes)).Status).toBe(status);
    expect(station.notices).toEqual([expect.stringContaining('Object from SCANNER at 127.0.0.1 refused')]);
    expect((await peer.store({}, Buffer.from('next'))).Status).toBe(0);
    expect(station.objects).toEqual([
      {
        sopClassUid: CT,
        sopInstanceUid: '1.2.3.4',
        transferSyntaxUid: EXPLICIT,
        callingAeTitle: 'SCANNER',
        calledAeTitle: 'VIEWBOX',
        bytes: Buffer.from('next'),
      },
    ]);
  });

  test('with validation off, an odd instance UID is left to the receiver', async () => {
    const { port } = await startStation({ intake: { validation: 'off' } });
    expect(
      (await (await ScriptedPeer.associate(port)).store({ AffectedSOPInstanceUID: '1.2.x' })).Status,
    ).toBe(0);
  });

  test('an operation foreign to its context is 0211, and a store with no data set is C000', async () => {
    const { peer } = await answering(stored());
    expect((await peer.echo(1)).Status).toBe(0x0211);
    expect(await peer.store({ CommandField: 0x20 })).toMatchObject({ CommandField: 0x8020, Status: 0x0211 });
    expect((await peer.send(commandPdu(storeCommand(), false, 3)).message()).Status).toBe(0x0211);
    expect((await peer.send(commandPdu(storeCommand(), false)).message()).Status).toBe(0xc000);
  });

  test('a receiver that throws gives C000, and the association goes on', async () => {
    const station = await startStation({ receive: () => Promise.reject(new Error('Oops')) });
    const peer = await ScriptedPeer.associate(station.port);
    expect((await peer.store()).Status).toBe(0xc000);
    expect(station.notices).toEqual([expect.stringContaining('Oops')]);
    expect((await peer.echo()).Status).toBe(0);
  });
});

describe('negotiation', () => {
  test.each([
    [CT, [IMPLICIT, BIG, EXPLICIT], EXPLICIT],
    [CT, [BIG, IMPLICIT], BIG],
    [CT, ['1.2.3', JPEG_LS, EXPLICIT], JPEG_LS],
    [CT, [IMPLICIT, JPEG_LS], IMPLICIT],
    [REPORT, [JPEG_LS, IMPLICIT], IMPLICIT],
    [REPORT, [JPEG_LS], JPEG_LS],
    [VERIFICATION, [JPEG_LS, IMPLICIT], IMPLICIT],
  ])('%s proposed in %j is taken in %s', async (abstractSyntax, transferSyntaxes, transferSyntax) => {
    expect((await negotiate([{ abstractSyntax, transferSyntaxes }])).contexts).toEqual([
      { id: 1, result: 0, transferSyntax },
    ]);
  });

  test('each context is judged alone', async () => {
    const network = {
      extraStorageClasses: ['1.2.9'],
      disabledStorageClasses: [
        { aeTitle: 'SCANNER', sopClassUid: REPORT },
        { aeTitle: 'OTHER', sopClassUid: CT },
        { aeTitle: '*', sopClassUid: `${CT}.1` },
      ],
    };
    const proposals = [
      { abstractSyntax: CT, transferSyntaxes: ['1.2.3'] },
      ...[CT, CT, '1.2.8', '1.2.9', REPORT, `${CT}.1`].map((uid) => inExplicit(uid)),
    ];
    expect((await negotiate(proposals, { network })).contexts.map(({ result }) => result)).toEqual([
      4, 0, 0, 3, 0, 3, 3,
    ]);
  });

  test('the user is told when nothing could be accepted', async () => {
    expect((await negotiate([inExplicit('1.2.8')])).station.notices).toEqual([
      expect.stringContaining('It proposed 1.2.8.'),
    ]);
  });

  test('only the role of sender is granted', async () => {
    const { contexts, user } = await negotiate([
      inExplicit(CT, { roles: { scu: true, scp: true } }),
      inExplicit(REPORT, { roles: { scu: false, scp: true } }),
    ]);
    expect(contexts.map(({ result }) => result)).toEqual([0, 1]);
    expect(user.roles).toEqual([{ sopClassUid: CT, scu: true, scp: false }]);
  });

  test.each([
    [{}, 2, 0],
    [{ validation: 'repair' }, 0, 1],
    [{ patientMismatch: 'adopt' }, 2, 1],
  ])(
    'with intake %j, extended negotiation reports level %i and coercion %i',
    async (intake, level, coercion) => {
      const { user } = await negotiate([inExplicit(CT, { extended: Uint8Array.of(3, 0, 0, 0, 2, 0) })], {
        intake,
      });
      expect(user.extended).toEqual([
        { sopClassUid: CT, information: Uint8Array.of(level, 0, 0, 0, coercion, 0) },
      ]);
    },
  );

  test.each([
    [{}, 2, 0],
    [{ InstitutionName: 'North' }, 2, 1],
    [{ name: 'OTHER', InstitutionName: 'North' }, 2, 0],
    [{ deidentify: 'basic' }, 0, 1],
    [{ validation: 'repair' }, 0, 1],
  ])('under the job profile %j, it reports level %i and coercion %i', (profile, level, coercion) => {
    const settings = Settings.parse({ rules: { profiles: [{ name: 'NORTH', ...profile }] } });
    expect(storageOffer(CT, 'CT1', settings, [], undefined, 'NORTH').answerExtended()).toEqual(
      Uint8Array.of(level, 0, 0, 0, coercion, 0),
    );
  });
});
