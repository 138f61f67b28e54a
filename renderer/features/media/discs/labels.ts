import { count } from '../../../platform/count';
import { shell } from '../../../platform/shell';
import { transport } from '../../../platform/transport';
import { attempt, toast } from '../../../ui/components/toast';

/** Saves labels, each a list of lines, as a PDF. */
export function saveLabels(wanted: string[][] | Promise<string[][]>): void {
  void attempt('Could not save the labels', async () => {
    const labels = await wanted;
    const bytes = await transport.request('media.label', { labels });
    const filters = [{ name: 'PDF', extensions: ['pdf'] }];
    if (await shell.request('shell.saveFile', { name: 'labels.pdf', filters, bytes }))
      toast(`Saved ${count(labels.length, 'label')}, ready to print.`);
  });
}
