import { create } from 'zustand';
import type { Node } from '#app/contract/nodes';
import { defaultSettings, type Settings } from '#app/contract/settings';
import { transport } from '../platform/transport';
import { attempt } from './components/toast';

/** The `nodes` section of the settings. */
export const useNodes = create<Settings['nodes']>(() => defaultSettings().nodes);

/** The ID of the node that is the archive, or empty. */
export const useArchive = create<string>(() => '');

export const offering = (service: Node['services'][number], known = useNodes.getState().known): Node[] =>
  known.filter(({ services }) => services.includes(service));

export function useOffering(service: Node['services'][number]): Node[] {
  const known = useNodes((state) => state.known);
  return offering(service, known);
}

/** What to call the node that a `NodeRef` names. */
export const nodeName = (ref: string): string =>
  useNodes.getState().known.find(({ id }) => id === ref)?.alias ?? ref;

export function watchNodes(): void {
  const take = ({ nodes, rules }: Settings): void => {
    useNodes.setState(nodes);
    useArchive.setState(rules.archiveNode, true);
  };
  const read = (): void =>
    void attempt('The nodes could not be read', async () =>
      take(await transport.request('settings.get', {})),
    );
  transport.on('settings.changed', take);
  transport.on('reconnected', read);
  read();
}
