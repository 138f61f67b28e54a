import { Pencil, Plus, Trash2 } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { Button, IconButton } from '../components/Button';
import { confirm } from '../components/confirm';
import { attempt } from '../components/toast';
import { ButtonRow } from './form';

interface Props<Item> {
  items: readonly Item[];
  /** No two items have the same. */
  nameOf(item: Item): string;
  detail(item: Item): ReactNode;
  /** Further buttons, before Edit. */
  actions?(item: Item): ReactNode;
  /** With no item, for a new one. */
  edit(item?: Item): void;
  /** In place of "Edit". */
  editLabel?: string;
  /** What the user is told before confirming. */
  consequence(item: Item): string;
  remove(item: Item): unknown;
  /** Beside the button that adds one. */
  note: string;
  addLabel: string;
}

/** The named things of a section of the settings, each with its Edit and Remove. */
export function ItemList<Item>(props: Props<Item>): ReactElement {
  const {
    items,
    nameOf,
    detail,
    actions,
    edit,
    editLabel = 'Edit',
    consequence,
    remove,
    note,
    addLabel,
  } = props;
  const ask = async (item: Item): Promise<void> => {
    const name = nameOf(item);
    if (
      await confirm({ title: `Remove ${name}?`, message: consequence(item), action: 'Remove', danger: true })
    )
      await attempt(`Could not remove ${name}`, () => remove(item));
  };
  return (
    <>
      {items.map((item) => (
        <div key={nameOf(item)} className="setting">
          <div>
            <bdi>{nameOf(item)}</bdi>
            {detail(item)}
          </div>
          <div className="setting-control">
            {actions?.(item)}
            <Button icon={Pencil} aria-label={`${editLabel} ${nameOf(item)}`} onClick={() => edit(item)}>
              {editLabel}…
            </Button>
            <IconButton icon={Trash2} label={`Remove ${nameOf(item)}`} onClick={() => void ask(item)} />
          </div>
        </div>
      ))}
      <ButtonRow note={note}>
        <Button icon={Plus} onClick={() => edit()}>
          {addLabel}
        </Button>
      </ButtonRow>
    </>
  );
}
