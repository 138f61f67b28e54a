import { expect, test } from 'vitest';
import { mosaic } from '#app/imaging/testing/mosaics';
import { ctSlice, openLibrary } from './testing/harness';
import { reindexFlagged } from './reindex';

test('a mosaic that an earlier release indexed as one image gets its slices, once', async () => {
  const { library, receive } = await openLibrary();
  const { db } = library.catalog;
  await receive(ctSlice(1, mosaic()));
  const row = () => db.get('SELECT json_array_length(frames) AS frames, unplaced FROM instances');
  db.run(`UPDATE instances SET frames = '[{"columns":12,"rows":6}]', unplaced = 1`);
  await reindexFlagged(library, AbortSignal.abort());
  expect(row()).toEqual({ frames: 1, unplaced: 1 });
  await reindexFlagged(library, new AbortController().signal);
  expect(row()).toEqual({ frames: 8, unplaced: 0 });
});
