import { seriesName } from '#app/view/study';
import { noteOutput } from '../platform/audit';
import { shell } from '../platform/shell';
import { toast } from '../ui/components/toast';
import { activeDisplayed, captureViewport } from './api';

const formats = {
  png: { name: 'PNG', extensions: ['png'] },
  jpeg: { name: 'JPEG', extensions: ['jpg', 'jpeg'] },
};

async function encodeView(format: keyof typeof formats): Promise<Uint8Array> {
  const canvas = await captureViewport({ text: true });
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, `image/${format}`, 0.95));
  if (!blob) throw new Error('The picture could not be encoded.');
  return new Uint8Array(await blob.arrayBuffer());
}

export async function copyView(): Promise<void> {
  const shown = activeDisplayed();
  await shell.request('shell.copyImage', { png: await encodeView('png') });
  await noteOutput('exported', 'Copied a view', [shown!.row.uid]);
  toast('Copied the view.');
}

export async function saveView(format: keyof typeof formats): Promise<void> {
  const shown = activeDisplayed();
  const bytes = await encodeView(format);
  const name = `${seriesName(shown!.stack.series)} image ${shown!.index + 1}.${formats[format].extensions[0]}`;
  if (!(await shell.request('shell.saveFile', { name, filters: [formats[format]], bytes }))) return;
  await noteOutput('exported', `Saved a view as ${formats[format].name}`, [shown!.row.uid]);
  toast('Saved the view.');
}
