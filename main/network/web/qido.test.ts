import { expect, test } from 'vitest';
import { range } from '#main/library/testing/harness';
import { find, json, server, study } from './testing/scripted-server';

const paged =
  (total, cap) =>
  (response, { query: { offset = 0, limit } }) =>
    json(
      response,
      range(total)
        .slice(+offset, +offset + Math.min(cap, limit))
        .map(study),
    );

test('keys become parameters, and JSON becomes DICOM’s own form', async () => {
  const row = {
    '00100010': { vr: 'PN', Value: [{ Alphabetic: 'Yamada^Tarou', Phonetic: 'やまだ' }] },
    '00080061': { vr: 'CS', Value: ['CT', null, 'MR'] },
    '00200011': { vr: 'IS', Value: [0] },
    '00400275': { vr: 'SQ', Value: [{ '00401001': { vr: 'SH', Value: ['R1'] } }, 'junk'] },
    '00080060': 7,
  };
  const { peer, requests } = await server((response, { number }) =>
    number === 1 ? json(response, [row]) : response.writeHead(204).end(),
  );
  const keys = {
    StudyInstanceUID: '1.1',
    PatientName: 'Mü &ller=*',
    ModalitiesInStudy: 'CT\\MR',
    SeriesNumber: '',
    Modality: '',
    'RequestAttributesSequence.RequestedProcedureID': 'R1',
  };
  expect((await find(peer(), { level: 'series', keys })).matches).toEqual([
    { ...keys, PatientName: 'Yamada^Tarou==やまだ', ModalitiesInStudy: 'CT\\\\MR', SeriesNumber: '0' },
  ]);
  expect(requests[0].path).toBe('/web/studies/1.1/series');
  expect(requests[0].query).toEqual({
    PatientName: 'Mü &ller=*',
    ModalitiesInStudy: 'CT,MR',
    'RequestAttributesSequence.RequestedProcedureID': 'R1',
    includefield: '00100010,00080061,00200011,00080060,00400275',
    limit: '200',
  });
});

test.each([
  ['full pages', paged(1200, 9999), 0, 1200, /^$/],
  ['pages that are silently short', paged(25, 10), 0, 25, /^$/],
  ['exactly the limit', paged(20, 10), 20, 20, /^$/],
  ['more than the limit', paged(21, 10), 20, 20, /more than 20/],
  ['a server that ignores paging', (response) => json(response, range(7).map(study)), 0, 7, /^$/],
  [
    'one that also holds back',
    (response) => json(response, [study(1)], 200, { warning: '299 x: There are 5 additional results' }),
    0,
    1,
    /page by page/,
  ],
  [
    'a failure on a later page',
    (response, { number }) => json(response, [study(1)], number > 1 ? 503 : 200),
    0,
    1,
    /broke off.*503/,
  ],
])('%s', async (_, handle, limit, count, incomplete) => {
  const result = await find((await server(handle)).peer(), { limit });
  expect(result.matches.map((match) => match.StudyInstanceUID)).toEqual(range(count).map((n) => `1.${n}`));
  expect(result.incomplete).toMatch(incomplete);
});

test('a search that finds nothing is not widened for a server that undoes escapes', async () => {
  const { peer, requests } = await server((response) => json(response, []));
  await find(peer(), { keys: { PatientName: 'Doe^Jane' } });
  expect(requests.map(({ query }) => query.PatientName)).toEqual(['Doe^Jane', 'Doe^Jane']);
});

test('patients are gathered from studies', async () => {
  const { matches } = await find((await server(paged(5, 2))).peer(), {
    level: 'patient',
    keys: { PatientID: '' },
  });
  expect(matches).toEqual([{ PatientID: 'P1' }, { PatientID: 'P0' }]);
});

test('a cancel returns what has come', async () => {
  const cancel = new AbortController();
  const { peer } = await server((response, { number }) =>
    number === 1 ? json(response, [study(1)]) : cancel.abort(),
  );
  expect(await find(peer(), { signal: cancel.signal })).toEqual({
    matches: [{ StudyInstanceUID: '1.1' }],
    incomplete: 'The search was cancelled.',
  });
});
