import { expect, test } from 'vitest';
import { ctSlice, writeObjects } from '../support/objects';
import { startStorescp } from '../support/peers';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox';

test('a copy that may still identify says so whenever it is sent or exported later', async () => {
  await using peer = await startStorescp();
  const [library, input] = [temporaryFolder(), temporaryFolder()];
  writeObjects(input, [ctSlice(1), ctSlice(1, { series: 2, SeriesDescription: 'Dose Report' })]);
  const { studyUids } = await viewboxJson(library, 'import', input, '--deidentify', 'basic');
  for (const command of [
    ['export', '--plan', '--to', temporaryFolder()],
    ['send', `PEER@${peer.host}:${peer.port}`],
  ])
    expect(await viewbox(library, ...command, ...studyUids)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('1 object may still identify the patient. Screen captures and scans'),
    });
});
