import { describe, expect, test } from 'vitest';
import { EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { ctSlice, range, scratchFolder, writeObjects } from '#main/library/testing/harness';
import { find } from '../query/find';
import { attempt, outgoing } from '../testing/sending';
import { searchNeeds } from './qido-matching';
import { pauseFor } from './retry-after';
import { storeOnWeb } from './stow';
import { cloud } from './testing/clouds';
import { reply, signal } from './testing/scripted-server';

const studies = (names) =>
  names.map((PatientName, n) => ({
    StudyInstanceUID: `1.${n}`,
    PatientName,
    PatientID: `ID${n}`,
    PatientBirthDate: `197${n % 10}0101`,
    ReferringPhysicianName: n === 1 ? 'Smith^Al' : 'Jones^Bo',
    StudyDate: '20240101',
    StudyTime: n === 2 ? '0830' : '1400',
    StudyDescription: n === 3 ? 'Left Knee' : 'Head',
    ModalitiesInStudy: ['CT', 'MR'][n] ?? 'US',
  }));
const PEOPLE = studies(['Doe^Jane', 'Doe^John', 'Doerr^Ann', 'Jane^Doe', 'Müller^Max', 'McDoe^Jo']);
const crowd = (count) => studies(range(count).map((n) => `Roe^N${n}`));
const search = (peer, keys, limit = 0) => find(peer, { level: 'study', keys, limit, signal });
const slices = (count, syntax) =>
  outgoing(
    writeObjects(
      scratchFolder(),
      range(count).map((n) => ctSlice(n)),
      syntax,
    ),
  );

describe.each(['azure', 'google', 'aws'])('%s, untested', (name) => {
  test.each([
    [{ PatientName: 'Doe*' }, [0, 1, 2]],
    [{ PatientName: 'Doe*Ja*' }, [0]],
    [{ PatientName: 'Doe^J*' }, [0, 1]],
    [{ PatientName: 'Doe^Jane' }, [0]],
    [{ PatientName: 'M*ller*' }, [4]],
    [{ PatientName: 'Nobody*' }, []],
    [{ PatientID: 'ID?', StudyDate: '20240101-' }, [0, 1, 2, 3, 4, 5]],
    [{ ReferringPhysicianName: 'Smi*' }, [1]],
    [{ StudyDescription: '*Knee*' }, [3]],
    [{ StudyTime: '0830' }, [2]],
    [{ PatientName: 'Doe*', PatientBirthDate: '19710101' }, [1]],
  ])('%j finds %j', async (keys, wanted) => {
    const { matches, incomplete } = await search((await cloud(name, PEOPLE)).peer(), keys);
    expect([matches.map(({ PatientID }) => PatientID), incomplete]).toEqual([
      wanted.map((n) => `ID${n}`),
      '',
    ]);
  });

  test('every page is read', async () => {
    const { matches, incomplete } = await search((await cloud(name, crowd(650))).peer(), {
      PatientName: 'Roe*',
    });
    expect([matches.length, incomplete]).toEqual([650, '']);
  });

  test('objects in implicit VR are stored as explicit, and sending them again succeeds', async () => {
    const { peer, records } = await cloud(name);
    const objects = await slices(2, IMPLICIT_LITTLE_ENDIAN);
    expect(objects[0].transferSyntaxUid).toBe(IMPLICIT_LITTLE_ENDIAN);
    for (const sendAs of ['implicit', 'stored'])
      expect((await attempt(storeOnWeb, peer({ sendAs }), objects)).kinds).toEqual(['sent', 'sent']);
    expect(records.map((one) => one.transferSyntaxUid)).toEqual(range(2).map(() => EXPLICIT_LITTLE_ENDIAN));
  });
});

test.each([
  ['azure', crowd(2500), { PatientID: '*2499' }, /cannot match PatientID .* first 2200/],
  ['azure', PEOPLE, { PatientName: '*Doe*' }, /beginnings of their words/],
  ['google', PEOPLE, { ModalitiesInStudy: 'CT' }, /gave no ModalitiesInStudy/],
])('a search that %s cannot answer in full says so: %#', async (name, records, keys, words) =>
  expect((await search((await cloud(name, records)).peer(), keys)).incomplete).toMatch(words),
);

test('a list of values works where only one is matched', async () => {
  const { matches } = await search((await cloud('azure', PEOPLE)).peer(), { ModalitiesInStudy: 'CT\\MR' });
  expect(matches.map(({ PatientID }) => PatientID)).toEqual(['ID0', 'ID1']);
});

test('what a server needs is found out once, and a name is never left out of a search that can take it', async () => {
  const { peer, requests } = await cloud('azure', PEOPLE);
  const node = peer();
  await search(node, { PatientName: 'Doe*' });
  requests.length = 0;
  await search(node, { PatientName: 'Doe^Ja*' });
  expect(requests.map(({ query }) => `${query.PatientName} ${query.fuzzymatching}`)).toEqual([
    'Doe Ja true',
    'Doe Ja true',
  ]);
});

test.each([
  ['azure', {}, /^It has no wildcards.*fuzzy matching.$/],
  ['google', {}, /^It has no wildcards/],
  ['aws', {}, /^$/],
  ['azure', { maxLimit: 60, fuzzy: [] }, /50 matches at a time.*neither wildcards nor fuzzy/],
])('the test of %s %j says what it needs', async (name, changes, words) => {
  const { peer } = await cloud(name, PEOPLE, changes);
  expect((await searchNeeds(peer(), signal)).join(' ')).toMatch(words);
  expect((await search(peer(), { PatientName: 'Doe*' })).matches).toHaveLength(3);
});

test('a 429 to every fourth request does not end a send', async () => {
  const intercept = (response, { number }) =>
    number % 4 === 0 && reply(response, 429, 'text/plain', '', { 'retry-after': '0' });
  const { peer, records } = await cloud('google', [], { intercept });
  const { kinds, error } = await attempt(storeOnWeb, peer(), await slices(20));
  expect([kinds, records.length, error]).toEqual([range(20).map(() => 'sent'), 20, undefined]);
});

test('a cancel ends a pause', async () => {
  const cancel = new AbortController();
  const intercept = (response) =>
    reply(
      response.once('close', () => setTimeout(() => cancel.abort('stop'), 50)),
      503,
      'text/plain',
      '',
      { 'retry-after': '100' },
    );
  const { peer } = await cloud('azure', [], { intercept });
  expect((await attempt(storeOnWeb, peer(), await slices(1), { signal: cancel.signal })).error).toBe('stop');
});

test.each([
  [429, { 'retry-after': '7' }, [], 7],
  [503, { 'retry-after': 'Sun, 06 Nov 1994 08:49:37 GMT', date: 'Sun, 06 Nov 1994 08:49:07 GMT' }, [], 30],
  [429, {}, [0.25, 0.5], 1],
  [429, { 'retry-after': 'soon' }, [], 0.25],
  [429, {}, [1, 1, 1, 1, 1], undefined],
  [429, { 'retry-after': '60' }, [61], undefined],
  [429, { 'retry-after': '0' }, range(10).map(() => 0), undefined],
  [503, {}, [], undefined],
  [500, { 'retry-after': '1' }, [], undefined],
])('status %i with %j, after the pauses %j, waits %s s', (statusCode, headers, earlier, seconds) =>
  expect(pauseFor({ statusCode, headers }, earlier)).toBe(seconds),
);
