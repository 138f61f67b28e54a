import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gather } from './gather';

test('the bytes come whole within the limit, and as the same stream past it', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.uint8Array()), fc.nat(80), async (chunks, limit) => {
      const all = Buffer.concat(chunks);
      const gathered = await gather(chunks, limit);
      expect('whole' in gathered).toBe(all.length <= limit);
      expect(gathered.whole ?? (await buffer(gathered.chunks))).toEqual(all);
    }),
    { seed: 1 },
  ));

test('endless empty fragments are not held, and a reader that gives up closes their source', async () => {
  let isClosed = false;
  const endless = (function* () {
    try {
      for (;;) yield new Uint8Array(0);
    } finally {
      isClosed = true;
    }
  })();
  for await (const _ of (await gather(endless, 100)).chunks) break;
  expect(isClosed).toBe(true);
});
