import { z } from 'zod';
import type { ShellInput, ShellOutputs, ShellRequestName } from '#app/contract/shell';
import { transport } from '../../platform/transport';
import { showDialog } from '../../ui/components/Dialog';
import { FormDialog } from '../../ui/settings/FormDialog';
import { text } from '../../ui/settings/control';

type ShellHandlers = {
  [N in ShellRequestName]?: (input: ShellInput<N>) => ShellOutputs[N] | Promise<ShellOutputs[N]>;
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

/** The shell's requests that a browser can answer by itself. */
export const shellHandlers: ShellHandlers = {
  'shell.chooseSavePath': ({ name }) => chooseInExportFolder(name),
  'shell.choosePaths': async () => [await chooseInExportFolder('export')].filter((path) => path !== null),
  'shell.saveFile': ({ name, bytes }) => {
    const href = URL.createObjectURL(new Blob([bytes.slice()]));
    Object.assign(document.createElement('a'), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    return true;
  },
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
