import { z } from 'zod';
import {
  COMPANION_WINDOW,
  type ShellInput,
  type ShellOutputs,
  type ShellRequestName,
} from '#app/contract/shell';
import { transport } from '../../platform/transport';
import { showDialog } from '../../ui/components/Dialog';
import { FormDialog } from '../../ui/settings/FormDialog';
import { text } from '../../ui/settings/control';
import type { EngineSocket } from './engine-socket';
import { printDocument, printPages } from './paper';

type ShellHandlers = {
  [N in ShellRequestName]?: (
    input: ShellInput<N>,
    link: EngineSocket,
  ) => ShellOutputs[N] | Promise<ShellOutputs[N]>;
};

const Named = z.object({
  name: z
    .string()
    .trim()
    .regex(/^[^./\\:\p{Cc}][^/\\:\p{Cc}]{0,199}$/u, 'Give a name with no slash, colon or leading dot'),
});

async function chooseInExportFolder(name: string): Promise<string | null> {
  const { exportFolder } = (await transport.request('settings.get', {})).browser;
  if (!exportFolder) throw new Error('To write files from a browser, set an export folder at the station.');
  return new Promise((resolve) =>
    showDialog((close) => (
      <FormDialog
        title="Write on the station"
        description={`It goes into ${exportFolder}.`}
        action="Choose"
        schema={Named}
        initial={{ name }}
        fields={[{ name: 'name', label: 'Name', control: text }]}
        submit={(chosen) => resolve(`${exportFolder}/${chosen.name}`)}
        onClose={() => {
          close();
          resolve(null);
        }}
      />
    )),
  );
}

function download(name: string, bytes: Uint8Array): true {
  const href = URL.createObjectURL(new Blob([bytes.slice()]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return true;
}

/** A link is taken out of the address, so that the browser's list of places does not go on naming the study. */
function takeLink(): ShellOutputs['shell.takeWaiting'] {
  const query = location.hash.slice(1);
  if (query) history.replaceState(history.state, '', location.pathname);
  return { paths: [], links: query ? [`viewbox://open?${query}`] : [] };
}

/** A calibration must not pass to another machine's monitor of the same resolution. */
export function monitorName(): string {
  if (!localStorage.getItem('browser')) localStorage.setItem('browser', crypto.randomUUID().slice(0, 8));
  return `Browser ${localStorage.getItem('browser')}, ${screen.width}×${screen.height} at ${devicePixelRatio.toFixed(2)}`;
}

/** The shell's requests that a browser can answer by itself. */
export const shellHandlers: ShellHandlers = {
  'shell.chooseSavePath': ({ name }) => chooseInExportFolder(name),
  'shell.choosePaths': async () => [await chooseInExportFolder('export')].filter((path) => path !== null),
  'shell.saveFile': ({ name, bytes }) => download(name, bytes),
  'shell.play': ({ extension, bytes }) => void download(`Recording.${extension}`, bytes),
  'shell.copyImage': ({ png }) =>
    navigator.clipboard.write([
      new ClipboardItem({ 'image/png': new Blob([png.slice()], { type: 'image/png' }) }),
    ]),
  'shell.printPages': printPages,
  'shell.printDocument': ({ html }) => printDocument(html),
  'shell.toggleFullScreen': () =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
  'shell.raiseCompanion': () => window.open('', COMPANION_WINDOW)?.focus(),
  'shell.raiseTab': () => window.focus(),
  'shell.takeWaiting': takeLink,
  'shell.frameAddress': (_, link) => link.frameAddress(),
  'shell.monitor': monitorName,
  // Only Chromium says how many gigabytes the machine has.
  'shell.setMemoryHeld': () =>
    Math.min(4, ((navigator as { deviceMemory?: number }).deviceMemory ?? 8) / 4) * 2 ** 30,
  // The browser asks for the microphone itself, and each of its tabs stands alone.
  'shell.allowMicrophone': () => undefined,
  'shell.setContents': () => undefined,
  'shell.handover': () => null,
  'shell.readFile': ({ filters }) =>
    new Promise((resolve, reject) => {
      const input = document.createElement('input');
      input.type = 'file';
      input.accept = filters.flatMap(({ extensions }) => extensions.map((one) => `.${one}`)).join();
      input.oncancel = () => resolve(null);
      input.onchange = () => {
        const file = input.files![0]!;
        file
          .arrayBuffer()
          .then((buffer) => resolve({ name: file.name, bytes: new Uint8Array(buffer) }), reject);
      };
      input.click();
    }),
};
