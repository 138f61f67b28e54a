import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startDcmqrscp, startOrthanc } from '../support/peers.ts';

/** The addresses that listen on a port, as the kernel writes them. */
const addressesOf = (port) =>
  readFileSync('/proc/net/tcp', 'utf8')
    .split('\n')
    .map((line) => line.trim().split(/[\s:]+/))
    .filter((fields) => parseInt(fields[2], 16) === port && fields[5] === '0A')
    .map((fields) => fields[1]);

test.skipIf(process.platform !== 'linux')('the peers that tests start listen on loopback alone', async () => {
  await using orthanc = await startOrthanc();
  await using archive = await startDcmqrscp({ CALLER: 1 });
  for (const port of [orthanc.port, Number(new URL(orthanc.url).port), archive.port])
    expect(addressesOf(port)).toEqual(['0100007F']);
});
