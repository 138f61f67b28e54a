import { join } from 'node:path';
import { expect, test } from 'vitest';
import { localDateTime } from '#app/dicom/format';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { dialOwner, socketChannel } from '#main/engine/local-socket';
import { Catalog } from '#main/library/catalog';
import { describe } from '#main/library/description';
import { ctSlice } from '../support/objects';
import { serve, temporaryFolder, viewbox } from '../support/viewbox';
import { interleave, median, report, timed } from './measure';

const LAST_DAY = new Date(2025, 11, 31);
const STUDIES_A_DAY = 50;
const PAGE = 200;
const syllables =
  'an ber ca dor el fin gar ho is jo kel lu mar no ol per qui ros son ta ul ver wil ya zim'.split(' ');
const modalities = ['CT', 'CT', 'CT', 'CR', 'CR', 'CR', 'MR', 'MR', 'US', 'MG'];

/** The same for every size, so that the small library is the latest tenth of the large one. */
function studyNumber(n) {
  let seed = Math.imul(n + 1, 2654435761);
  const random = () => ((seed = Math.imul(seed ^ (seed >>> 15), 2246822519) + 374761393) >>> 0) / 2 ** 32;
  // Skewed, as real names are.
  const name = (length) =>
    Array.from({ length }, () => syllables[Math.floor(random() ** 2 * syllables.length)]).join('');
  const { date } = localDateTime(new Date(+LAST_DAY - Math.floor(n / STUDIES_A_DAY) * 86_400_000));
  return {
    PatientName: `${name(3)}^${name(2)}`,
    PatientID: String(10_000_000 + Math.floor(random() * 9e7)),
    AccessionNumber: `A${String(n).padStart(8, '0')}`,
    StudyDate: date,
    StudyTime: `${10 + (n % 12)}${10 + (n % 49)}00`,
    Modality: n % 500 === 7 ? 'NM' : modalities[Math.floor(random() * modalities.length)],
  };
}

/** Only the index is filled: a search reads no file. */
async function libraryOf(size) {
  const root = temporaryFolder();
  await viewbox(root, 'list');
  const catalog = new Catalog(join(root, 'index.db'));
  const { study, series, instance, frames } = describe(parseFile(encodeFile(ctSlice(1))));
  catalog.db.transaction(() => {
    for (let n = size - 1; n >= 0; n--) {
      const { Modality, ...values } = studyNumber(n);
      const description = {
        study: { ...study, ...values, StudyInstanceUID: `2.25.${n}` },
        series: { ...series, Modality, SeriesInstanceUID: `2.25.${n}.1` },
        instance: { ...instance, SOPInstanceUID: `2.25.${n}.1.1` },
        frames,
        synthetic: true,
      };
      catalog.add(description, { path: `files/${n}`, size: 0, checksum: '' }, +LAST_DAY - n);
    }
  });
  catalog.db.close();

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
    'no match': { text: 'berxq' },
    'CT this week': { from: '20251225', to: '20251231', modalities: ['CT'] },
    'rare modality': { modalities: ['NM'] },
    'by name': { sort: 'patientName', descending: false },
    'common name, by ID': { text: 'son', sort: 'patientId' },
    'common name, by name': { text: 'ber', sort: 'patientName' },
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
