import { Bookmark, BookmarkPlus, BookmarkX } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import type { SavedSearch } from '#app/contract/settings';
import { may } from '../platform/access';
import { useRequest } from '../platform/transport';
import { ActionDialog } from '../ui/components/ActionDialog';
import { Button } from '../ui/components/Button';
import { DropdownMenu, type MenuEntry } from '../ui/components/Menu';
import { attempt, toast } from '../ui/components/toast';
import { replaceItem } from '../ui/settings/replace-item';
import { changeSearch, isFiltering, NO_SEARCH, useWorklist, type Search } from './store';

const fingerprint = ({ text, date, modalities, keys = {}, statuses = [], priorities = [] }: Search): string =>
  JSON.stringify([
    text.trim(),
    date,
    modalities.toSorted(),
    Object.entries(keys).sort(),
    statuses.toSorted(),
    priorities.toSorted(),
  ]);

function store(old: SavedSearch | undefined, next?: SavedSearch): Promise<true | undefined> {
  return attempt('Could not save the searches', () =>
    replaceItem('worklist.savedSearches', old, next).then(() => true as const),
  );
}

function NameDialog({ onSave, onClose }: { onSave(name: string): void; onClose(): void }): ReactElement {
  const [name, setName] = useState('');
  return (
    <ActionDialog
      title="Save this search"
      action="Save"
      disabled={name.trim() === ''}
      isForm
      onAction={() => {
        onSave(name.trim());
        onClose();
      }}
      onClose={onClose}
    >
      <input
        className="full-width"
        aria-label="Name"
        placeholder="Name"
        maxLength={64}
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
    </ActionDialog>
  );
}

export function SavedSearches(): ReactElement | null {
  const saved = useRequest('settings.get', {}, ['settings.changed']).data?.worklist.savedSearches ?? [];
  const search = useWorklist((state) => state.search);
  const [naming, setNaming] = useState(false);
  const active = saved.find((one) => fingerprint(one) === fingerprint(search));

  if (saved.length === 0 && !may('settings.set')) return null;

  const forget = async (gone: SavedSearch): Promise<void> => {
    if (await store(gone))
      toast(`Removed the search “${gone.name}”.`, {
        action: { label: 'Undo', run: () => store(undefined, gone) },
      });
  };
  const items: MenuEntry[] = [
    ...saved.map(({ name, ...one }) => ({
      label: name,
      checked: name === active?.name,
      run: () => changeSearch({ ...NO_SEARCH, ...one }),
    })),
    ...(saved.length > 0 ? (['separator'] as const) : []),
    active
      ? {
          label: `Remove “${active.name}”`,
          icon: BookmarkX,
          needs: 'settings.set',
          run: () => forget(active),
        }
      : {
          label: 'Save this search…',
          icon: BookmarkPlus,
          needs: 'settings.set',
          disabled: !isFiltering(search),
          run: () => setNaming(true),
        },
  ];
  return (
    <>
      <DropdownMenu items={items}>
        <Button variant="quiet" icon={Bookmark} aria-label="Saved searches" className="saved-searches">
          <span className="ellipsis">{active?.name ?? 'Saved'}</span>
        </Button>
      </DropdownMenu>
      {naming && (
        <NameDialog
          onClose={() => setNaming(false)}
          onSave={(name) =>
            void store(
              saved.find((one) => one.name === name),
              { ...search, name },
            )
          }
        />
      )}
    </>
  );
}
