// How images become sheets, and the film that is kept.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ctSlice, writeObjects } from '../support/objects';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { pagesOf } from './pdf-pages';
import { at, cellOf, compose, plate, stationWith } from './support';

test('two patients on a sheet draw a warning, and the header names neither', async () => {
  const other = plate(1, { study: 2, PatientName: 'Other^Beta', PatientID: 'B-2' });
  const station = await stationWith([plate(1), other]);
  const composition = compose([cellOf(plate(1)), cellOf(other)], { layout: 'STANDARD\\1,2' });
  expect(await station.request('film.check', { composition })).toMatchObject([
    {
      kind: 'patients',
      sheet: 1,
      message: expect.stringMatching(/Test, Alpha \(ID A-1\), Other, Beta \(ID B-2\)/),
    },
  ]);
  expect((await station.preview(composition)).texts[0]).toBe('SEVERAL PATIENTS');

  await station.request('film.keep', { composition });
  await station.stop('SIGKILL');
  const again = await station.serve();
  expect(await again.request('film.get')).toEqual(JSON.parse(JSON.stringify(composition)));

  const pdf = join(temporaryFolder(), 'two.pdf');
  expect(await station.json('print', '--pdf', pdf, '2.25.1.1', '2.25.2.1.1', '--film', 'a4')).toMatchObject({
    sheets: 2,
  });

  await again.request('studies.delete', { uids: ['2.25.2'] });
  expect(await again.request('film.check', { composition })).toMatchObject([
    { kind: 'missing', blocking: true, cellIds: [other.SOPInstanceUID] },
  ]);
});

test('the command lays a series out in order, and explains bad use', async () => {
  const folder = temporaryFolder();
  const paths = writeObjects(
    folder,
    [3, 1, 5, 2, 4].map((n) => plate(20 * n)),
  );
  const station = await newStation();
  await station.serve();
  const out = temporaryFolder();
  const pdf = join(out, 'series.pdf');
  await station.json(
    'print',
    '--pdf',
    pdf,
    folder,
    '--layout',
    '2,1',
    '--film',
    'A4',
    '--landscape',
    '--every',
    '2',
  );
  const pages = await pagesOf(pdf);
  expect(pages.map(({ images }) => images.map(({ picture }) => at(picture, 0.5, 0.5)))).toEqual([
    [133, 143],
    [153],
  ]);
  expect(pages[0].images.map(({ x }) => Math.round(x))).toEqual([5, 149]);

  const before = readFileSync(paths[0]);
  const [damaged] = writeObjects(temporaryFolder(), [ctSlice(1, { PixelData: new Uint8Array(8) })]);
  writeFileSync(join(out, 'notes.txt'), 'no image');
  const other = join(out, 'other.pdf');
  for (const [args, status, message] of [
    [['--pdf', paths[0], paths[1]], 2, /is not a PDF/],
    [['--pdf', other, folder, '--layout', '0,2'], 2, /--layout: A layout is/],
    [['--pdf', other, folder, '--film', 'A0'], 2, /--film: Choose one of/],
    [['--pdf', other, folder, '--layout', 'CUSTOM\\7'], 1, /does not say where/],
    [['--pdf', join(out, 'no/such.pdf'), folder], 1, /folder does not exist/],
    [['--pdf', other, join(out, 'notes.txt')], 1, /no image to print/],
    [['--pdf', other, damaged], 1, /Sheet 1, image 1: /],
    [['nobody', folder], 1, /no printer named/],
  ]) {
    const result = await station.run('print', ...args);
    expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(message)]);
  }
  expect(readFileSync(paths[0])).toEqual(before);
  expect([existsSync(other), readdirSync(out)]).toEqual([false, ['notes.txt', 'series.pdf']]);
});
