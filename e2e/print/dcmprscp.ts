// DCMTK's print server, for Vitest and Playwright alike.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseFile } from '#app/dicom/parse-file';
import { loopbackOnly } from '../support/loopback.ts';
import { freePort, isListening } from '../support/peers.ts';

export function pictureIn(dataSet) {
  const bytes = Uint8Array.from(dataSet.bytes('PixelData'));
  const [columns, rows, channels] = ['Columns', 'Rows', 'SamplesPerPixel'].map((name) =>
    dataSet.number(name),
  );
  const data = dataSet.number('BitsAllocated') === 16 ? new Uint16Array(bytes.buffer) : bytes;
  return { columns, rows, channels, data: data.subarray(0, columns * rows * channels) };
}

/** `onEnd` is handed each thing to do once the test is over. */
export async function launchDcmprscp(folder, onEnd) {
  const port = await freePort();
  for (const name of ['database', 'spool']) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(
    join(folder, 'printer.cfg'),
    String.raw`[[GENERAL]]
[PRINT]
Directory = spool
[DATABASE]
Directory = database
[[COMMUNICATION]]
[FILM]
Type = LOCALPRINTER
Aetitle = FILM
Hostname = localhost
Port = ${port}
DisplayFormat = 1,1\1,2\2,2\2,3\4,5
FilmSizeID = 8INX10IN\14INX17IN
FilmDestination = MAGAZINE\PROCESSOR\BIN_1
MediumType = PAPER\CLEAR FILM\BLUE FILM
MagnificationType = REPLICATE\BILINEAR\CUBIC\NONE
BorderDensity = BLACK\WHITE\150
EmptyImageDensity = BLACK\WHITE
MinDensity = 10
MaxDensity = 320
Supports12Bit = true
SupportsImageSize = true
SupportsPresentationLUT = true
PresentationLUTMatchRequired = false
PresentationLUTinFilmSession = false
SupportsTrim = true
`,
  );
  const child = spawn('dcmprscp', ['--config', 'printer.cfg', '--printer', 'FILM'], {
    cwd: folder,
    env: { ...process.env, TCP_NODELAY: '1', ...loopbackOnly() },
    stdio: 'ignore',
  });
  const ended = once(child, 'close');
  onEnd(async () => void (child.kill(), await ended));
  while (child.exitCode === null && !(await isListening(port))) await sleep(50);
  if (child.exitCode !== null) throw new Error('dcmprscp did not start.');
  return {
    port,
    address: `FILM@127.0.0.1:${port}`,
    /** What it has printed: each sheet's film box, with its images by position. */
    async sheets() {
      const objects = [];
      for (const name of readdirSync(join(folder, 'database')).filter((one) => one.endsWith('.dcm'))) {
        objects.push(parseFile(readFileSync(join(folder, 'database', name))).dataSet);
      }
      const imageOf = (box) => {
        const uid = box.items('ReferencedImageSequence')[0].string('ReferencedSOPInstanceUID');
        const image = objects.find((one) => one.string('SOPInstanceUID') === uid);
        return [box.number('ImageBoxPosition'), { box, image, picture: pictureIn(image) }];
      };
      return objects
        .filter((one) => one.has('FilmBoxContentSequence'))
        .map((one) => ({
          film: one.items('FilmBoxContentSequence')[0],
          images: Object.fromEntries(one.items('ImageBoxContentSequence').map(imageOf)),
        }));
    },
  };
}
