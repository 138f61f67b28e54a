import type { Settings } from '#app/contract/settings';
import { stockMacros, stockTemplates } from '#app/objects/report/stock';
import { useRequest } from '../../../platform/transport';
import { accountName } from './drafts';

export const isMine = ({ owner }: { owner: string }): boolean => owner === '' || owner === accountName();

/** The reader's own take the place of any others with their names. */
function offered<Item extends { name: string; owner: string }>(saved: Item[] = [], stock: Item[]): Item[] {
  const all = [...saved.filter(isMine).sort((a, b) => b.owner.length - a.owner.length), ...stock];
  return all.filter(
    (item) => all.find(({ name }) => name.toLowerCase() === item.name.toLowerCase()) === item,
  );
}

export function useSnippets(): Settings['reports'] {
  const saved = useRequest('settings.get', {}, ['settings.changed']).data?.reports;
  return {
    templates: offered(saved?.templates, stockTemplates),
    macros: offered(saved?.macros, stockMacros),
  };
}
