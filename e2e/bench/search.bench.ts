import { expect, test } from 'vitest';
import { dialOwner, socketChannel } from '#main/engine/local-socket';
import { serve } from '../support/viewbox';
import { indexOf, studyNumber } from './large-index';
import { interleave, median, report, timed } from './measure';

const PAGE = 200;

async function libraryOf(size) {
  const root = await indexOf(size);
  const server = await serve(root);
  const { socket, token } = await dialOwner(root);
  const channel = socketChannel(socket);
  let answer;
  channel.onMessage((message) => message.type !== 'event' && answer(message));
  const ask = (message) => new Promise((resolve) => channel.send(message, void (answer = resolve)));
  await ask({ type: 'hello', caller: { via: 'command-line', user: 'bench' }, token });
  return {
    search: async (query) =>
      (
        await ask({
          type: 'request',
          id: 1,
          name: 'studies.search',
          input: { source: 'library', limit: PAGE, ...query },
        })
      ).result,
    [Symbol.asyncDispose]: () => server.stop(),
  };
}

test('searching 100,000 studies', async () => {
  await using small = await libraryOf(10_000);
  await using large = await libraryOf(100_000);
  const one = studyNumber(4321);
  const queries = {
    'no filter': {},
    'first letter': { text: 'b' },
    'common name': { text: 'ber' },
    'full name': { text: one.PatientName },
    'patient ID': { text: one.PatientID },
    'accession number': { text: one.AccessionNumber },
    'birth date': { text: one.PatientBirthDate },
    'name and birth date': { text: `${one.PatientName} ${one.PatientBirthDate}` },
    description: { text: 'knee' },
    'name and description': { text: 'ber knee' },
    '200 accession numbers': {
      text: Array.from({ length: 200 }, (_, i) => studyNumber(i * 37).AccessionNumber).join(' '),
    },
    'no match': { text: 'berxq' },
    'CT this week': { from: '20251225', to: '20251231', modalities: ['CT'] },
    'rare modality': { modalities: ['NM'] },
    'by name': { sort: 'patientName', descending: false },
    'common name, by ID': { text: 'son', sort: 'patientId' },
    'common name, by name': { text: 'ber', sort: 'patientName' },
    unread: { statuses: ['unread', 'draft'] },
    'unread CT, by priority': { statuses: ['unread'], modalities: ['CT'], sort: 'priority' },
    'final, common name': { statuses: ['final'], text: 'ber' },
    STAT: { priorities: ['stat'] },
    'half way down': { offset: 5000 },
  };

  const figures = [];
  for (const [name, query] of Object.entries(queries)) {
    const rows = [(await small.search(query)).length, (await large.search(query)).length];
    expect(rows[1] > 0).toBe(name !== 'no match');
    const repeated = (library) => async () => {
      const times = [];
      for (let i = 0; i < 9; i++) times.push(await timed(() => library.search(query)));
      return median(times);
    };
    console.log(`${name} (${rows.join(' and ')} rows), ms`);
    figures.push({ name, ...(await interleave({ '10,000': repeated(small), '100,000': repeated(large) })) });
  }

  const slowest = figures.toSorted((a, b) => b['100,000'] - a['100,000'])[0];
  const total = (size) => figures.reduce((sum, figure) => sum + figure[size], 0);
  const growth = total('100,000') / total('10,000');
  const steepest = figures
    .map((figure) => ({ ...figure, ratio: figure['100,000'] / figure['10,000'] }))
    .sort((a, b) => b.ratio - a.ratio)[0];
  report({
    work: 'First rows of 100,000 studies',
    measured: `${slowest['100,000'].toFixed(1)} ms for the slowest search (${slowest.name})`,
    target: '50 ms',
    met: slowest['100,000'] <= 50,
  });
  report({
    work: 'Search time from 10,000 to 100,000 studies',
    measured: `${growth.toFixed(2)}× over all ${figures.length} searches; ${steepest.ratio.toFixed(1)}× at most (${steepest.name})`,
    target: '2×',
    met: growth <= 2,
  });
});
