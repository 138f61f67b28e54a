import type { Protocol } from '#app/view/hanging/protocol';
import { stockProtocols } from '#app/view/hanging/stock';
import { transport } from '../../platform/transport';
import { attempt, toast } from '../../ui/components/toast';
import { useViewerSettings } from '../settings';

export const savedProtocols = (): Protocol[] => useViewerSettings.getState().protocols;
export const isStockName = (name: string): boolean => stockProtocols.some((one) => one.name === name);

const store = (protocols: Protocol[]): Promise<unknown> =>
  attempt('Could not save the hanging protocols', () =>
    transport.request('settings.set', { values: { 'viewer.protocols': protocols } }),
  );

const savedBesides = (...names: string[]): Protocol[] =>
  savedProtocols().filter(({ name }) => !names.includes(name));

/** It goes first, in place of one of its name and of the one that it was `formerly`. Falsy if it was not saved. */
export const saveProtocol = (protocol: Protocol, formerly = protocol.name): Promise<unknown> =>
  store([protocol, ...savedBesides(protocol.name, formerly)]);

export async function removeProtocol(protocol: Protocol): Promise<void> {
  const undo = { label: 'Undo', run: () => saveProtocol(protocol) };
  if (await store(savedBesides(protocol.name))) toast(`Removed “${protocol.name}”.`, { action: undo });
}
