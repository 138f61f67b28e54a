import { join } from 'node:path';
import { expect, test } from 'vitest';
import { requests } from '#app/contract/requests';
import { encodeFile } from '#app/dicom/write-file';
import { layOutStudy } from '#app/view/study';
import { openingView } from '#app/view/view';
import { reply, server } from '#main/network/web/testing/scripted-server';
import { ctSlice, range, writeObjects } from '../support/objects';
import { freePort, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';

const source = 'library';
const deidentification = { profile: 'basic' };

/** Each request that gives or sends pixels: what the trail calls it, and its input for a study. */
// prettier-ignore
const ways = {
  'frames.get': ['viewed', ({ image }) => image],
  'frames.thumbnail': ['previewed', ({ image }) => ({ ...image, size: 128 })],
  'frames.thumbnail large': ['viewed', ({ image }) => ({ ...image, size: 1024 })],
  'frames.thumbnail held': ['previewed', ({ held }) => ({ ...held, size: 128 })],
  'objects.read': ['viewed', ({ image }) => ({ ...image, pixels: true })],
  'objects.read held': ['viewed', ({ held }) => ({ ...held, pixels: true })],
  'objects.locate': ['viewed', ({ image }) => ({ objects: [image] })],
  'film.preview': ['previewed', ({ cell }) => ({
    order: { cell, width: 50, height: 50, pitch: 0.1, look: {}, colour: false, reversed: false }, pixelsPerMm: 2,
  })],
  'film.print': ['printed', ({ cell, nobody }) => ({ printer: nobody, composition: { cells: [cell] }, once: true })],
  'film.pdf': ['printed', ({ cell, path }) => ({ composition: { cells: [cell] }, path })],
  'film.pdfBytes': ['printed', ({ cell }) => ({ composition: { cells: [cell] } })],
  'deidentify.preview': ['previewed', ({ image }) => ({ ...image, deidentification })],
  'deidentify.copy': ['exported', ({ selection }) => ({ selection, deidentification })],
  'media.export': ['exported', ({ selection, path }) => ({ selection, options: { target: { kind: 'zip', path } } })],
  'jobs.send': ['exported', ({ selection }) => ({ selection, node: 'PACS' })],
  'jobs.return': ['exported', ({ uid }) => ({ uid })],
  'jobs.retrieve': ['exported', ({ uid }) => ({ node: 'PACS', targets: [{ studyUid: uid }], destination: 'OTHER' })],
  'rules.archive': ['exported', ({ uid }) => ({ uids: [uid] })],
  'nodes.preview': ['previewed', ({ uid }) => ({ node: 'WEB', studyUid: uid, seriesUid: '1', instanceUid: '1', size: 64 })],
};

/** These copy the whole library, so their entries name no study. */
const backups = ['backup.make', 'backup.now'];

/** The requests by which no pixels reach a person or are newly sent from the station, by group. */
const withoutPixels = {
  audit: 'search note',
  bin: 'list restore erase',
  clashes: 'list accept',
  copies: 'compare dismiss',
  corrections: 'values plan apply readings characterSet reject proposals settle',
  deidentify: 'survey',
  drafts: 'get put left takeOver',
  exams: 'worklist list doubts start close acquire subtract',
  film: 'get keep check',
  frames: 'prepare stackShare',
  held: 'list settle',
  hl7: 'sendReport log message try',
  jobs: 'kinds list problems wait cancel retry remove commit',
  library: 'list import demo check',
  media: 'drives plan jobLabels label',
  nodes: 'save remove test echo find cancel',
  notices: 'list clear',
  objects: 'order loadAhead shown authorship store',
  orders: 'list performed candidates link',
  printers: 'status',
  reading: 'open readers list context remotePriors',
  reports: 'fetch',
  rules: 'preview record purge recall using unlock orders match',
  settings: 'get own set',
  sources: 'mounted open list contents review patients import close',
  station: 'ready status listen',
  studies: 'search count modalities get related local commitments history mark delete',
  studyStatus: 'get tell',
  support: 'bundle backEnd',
  tokens: 'list add revoke',
  users: 'standing signIn resume signOut changePassword list add change remove',
};

test('every request is known either to give no pixels, or to be audited', () => {
  const known = [
    ...Object.keys(ways).map((way) => way.split(' ')[0]),
    ...backups,
    ...Object.entries(withoutPixels).flatMap(([group, names]) =>
      names.split(' ').map((name) => `${group}.${name}`),
    ),
  ];
  const unknown = Object.keys(requests).filter((name) => !known.includes(name));
  expect(unknown, 'Add each to `ways` or to `withoutPixels`').toEqual([]);
});

test('each way to pixels is in the trail with its study, and needs a sign-in', async () => {
  const web = await server((response) => reply(response, 200, 'image/jpeg', 'bytes'));
  const nobody = `PACS@127.0.0.1:${await freePort()}`;
  const station = await newStation({
    PACS: nobody,
    WEB: { protocol: 'dicomweb', url: web.url, wadoUrl: web.url },
  });
  const { request } = await station.serve();
  const studies = range(Object.keys(ways).length);
  const those = (ending) => studies.filter((study) => Object.keys(ways)[study - 1].endsWith(ending));
  const receive = (objects) =>
    storescu(station.port, writeObjects(temporaryFolder(), objects), '-aet', 'PACS');
  await receive(studies.map((study) => ctSlice(1, { study })));
  await receive(those('held').map((study) => ctSlice(1, { study, value: 99 })));
  await request('objects.store', {
    files: those('return').map((study) => encodeFile(ctSlice(2, { study }))),
  });
  const groups = await request('held.list');
  await request('settings.set', { values: { 'rules.archiveNode': 'PACS' } });

  const asked = [];
  for (const [i, [way, [action, inputOf]]] of Object.entries(ways).entries()) {
    const uid = `2.25.${studies[i]}`;
    const [stack] = layOutStudy(await request('studies.get', { source, uid })).stacks;
    const input = inputOf({
      ...{ uid, nobody, path: join(temporaryFolder(), 'out'), selection: { source, uids: [uid] } },
      image: { source, uid: `${uid}.1.1`, frame: 1 },
      held: {
        source: 'held',
        uid: groups.find(({ arrived }) => arrived.studyUid === uid)?.preview.held,
        frame: 1,
      },
      cell: { id: '1', source, view: openingView(uid, stack, 0) },
    });
    asked.push([way.split(' ')[0], input]);
    await request(...asked.at(-1));
    const entries = await request('audit.search', { action });
    expect(
      entries.filter(({ studyUid, user }) => studyUid === uid && user === 'test'),
      way,
    ).toHaveLength(1);
  }

  await request('settings.set', { values: { 'backup.folder': temporaryFolder() } });
  const ofNoStudy = async () =>
    (await request('audit.search', { action: 'exported' })).filter(({ studyUid }) => !studyUid);
  for (const [i, name] of backups.entries()) {
    asked.push([name, { folder: temporaryFolder() }]);
    await request(...asked.at(-1));
    expect(await ofNoStudy(), name).toHaveLength(i + 1);
  }

  await request('users.add', { account: { name: 'ann', role: 'administrator' }, password: 'ann password' });
  for (const one of asked) await expect(request(...one)).rejects.toThrow('Sign in first');
});
