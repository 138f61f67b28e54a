import { useState, type ReactElement, type ReactNode } from 'react';
import type { z } from 'zod';
import type { SettingKey, Settings } from '#app/contract/settings';
import { Button } from '../../ui/components/Button';
import { showDialog } from '../../ui/components/Dialog';
import { FormDialog, type FormField } from '../../ui/settings/FormDialog';
import { ItemList } from '../../ui/settings/ItemList';
import { ButtonRow } from '../../ui/settings/form';
import { replaceItem } from '../../ui/settings/replace-item';

interface Props<Item> {
  setting: SettingKey;
  /** Such as "route". */
  noun: string;
  note: string;
  items: readonly Item[];
  schema: z.ZodType<Item>;
  blank(): Item;
  fields: FormField<Item>[];
  describe(item: Item): string;
  preview?(item: Item): ReactNode;
  /** Other settings that must follow when an item is renamed, or with no `next` removed. */
  follow?(settings: Settings, item: Item, next?: Item): Record<string, unknown>;
}

/** A preview asks nodes and reads files, so it waits to be asked, and goes when the rule changes. */
function OnRequest({ disabled, children }: { disabled: boolean; children: ReactNode }): ReactNode {
  const [asked, setAsked] = useState(false);
  if (asked) return <div ref={(shown) => shown?.scrollIntoView({ block: 'nearest' })}>{children}</div>;
  return (
    <ButtonRow note="See what it would do, before saving it.">
      <Button disabled={disabled} onClick={() => setAsked(true)}>
        Preview
      </Button>
    </ButtonRow>
  );
}

/** A setting that is a list of named rules. */
export function RuleList<Item extends { name: string }>(props: Props<Item>): ReactElement {
  const { setting, noun, note, items, schema, blank, fields, describe, preview, follow } = props;
  const save = (item: Item | undefined, next?: Item): Promise<void> =>
    replaceItem(setting, item, next, (settings) => (item && follow?.(settings, item, next)) ?? {});
  const edit = (item?: Item): void =>
    showDialog((close) => (
      <FormDialog
        title={item ? `Edit ${item.name}` : `Add a ${noun}`}
        schema={schema.refine(({ name }) => !items.some((other) => other !== item && other.name === name), {
          path: ['name'],
          message: `Another ${noun} has this name`,
        })}
        initial={item ?? blank()}
        fields={fields}
        submit={(next) => save(item, next)}
        onClose={close}
      >
        {(value) =>
          preview && (
            <OnRequest key={JSON.stringify(value)} disabled={!value}>
              {value && preview(value)}
            </OnRequest>
          )
        }
      </FormDialog>
    ));
  return (
    <ItemList
      items={items}
      nameOf={({ name }) => name}
      detail={(item) => <p className="muted">{describe(item)}</p>}
      edit={edit}
      consequence={() => 'Jobs that are already queued go on.'}
      remove={(item) => save(item)}
      note={note}
      addLabel={`Add a ${noun}…`}
    />
  );
}
