import { create } from 'zustand';
import type { Printer } from '#app/contract/print/printers';
import type { Settings } from '#app/contract/settings';
import { transport } from '../../../platform/transport';
import { attempt } from '../../../ui/components/toast';

export const usePrinters = create<Printer[]>(() => []);

const take = ({ print }: Settings): void => usePrinters.setState(print.printers, true);

export function watchPrinters(): void {
  const read = (): void =>
    void attempt('The printers could not be read', async () =>
      take(await transport.request('settings.get', {})),
    );
  transport.on('settings.changed', take);
  transport.on('reconnected', read);
  read();
}
