import type { ReactElement } from 'react';
import type { z } from 'zod';
import type { Settings } from '#app/contract/settings';
import { BLANK } from '#app/objects/report/draft';
import { Macro, ReportTemplate } from '#app/objects/report/templates';
import { transport } from '../../../platform/transport';
import { showDialog } from '../../../ui/components/Dialog';
import { text, words } from '../../../ui/settings/control';
import { FormDialog, type FormField } from '../../../ui/settings/FormDialog';
import { ItemList } from '../../../ui/settings/ItemList';
import { replaceItem } from '../../../ui/settings/replace-item';
import type { SettingsPage } from '../../../ui/settings/section';
import { accountName } from './drafts';
import { isMine } from './snippets';

const prose = <Item,>(name: keyof Item & string, label: string, rows: number): FormField<Item> => ({
  name,
  label,
  help: `${BLANK} marks a blank to fill in.`,
  control: ({ id, draft, change }) => (
    <textarea
      id={id}
      className="snippet-text"
      dir="auto"
      rows={rows}
      value={draft[name] as string}
      onChange={({ target }) => change({ [name]: target.value } as Partial<Item>)}
    />
  ),
});

interface Kind<Item> {
  list: keyof Settings['reports'];
  noun: string;
  schema: z.ZodType<Item>;
  fields: FormField<Item>[];
}

const templates: Kind<ReportTemplate> = {
  list: 'templates',
  noun: 'template',
  schema: ReportTemplate,
  fields: [
    { name: 'name', label: 'Name', control: text },
    {
      name: 'modalities',
      label: 'Modalities',
      help: 'With commas between. Empty suits any.',
      control: words,
    },
    prose('findings', 'Findings', 9),
    prose('impression', 'Impression', 3),
  ],
};

const macros: Kind<Macro> = {
  list: 'macros',
  noun: 'macro',
  schema: Macro,
  fields: [
    { name: 'name', label: 'Name', help: 'You type it after a full stop.', control: text },
    prose('text', 'Text', 6),
  ],
};

function edit<Item extends { name: string; owner: string }>(
  kind: Kind<Item>,
  initial: Item,
  old?: Item,
): void {
  const save = async (item: Item): Promise<void> => {
    const others = (await transport.request('settings.get', {})).reports[kind.list].filter(isMine);
    if (others.some(({ name }) => name !== old?.name && name.toLowerCase() === item.name.toLowerCase()))
      throw new Error(`You have a ${kind.noun} of that name already.`);
    await replaceItem(`reports.${kind.list}`, old, item);
  };
  showDialog((close) => (
    <FormDialog
      title={old ? `Edit the ${kind.noun}` : `New ${kind.noun}`}
      schema={kind.schema}
      initial={initial}
      fields={kind.fields}
      submit={save}
      onClose={close}
    />
  ));
}

export const newTemplate = (start: Partial<ReportTemplate> = {}): void =>
  edit(templates, { name: '', modalities: [], findings: '', impression: '', owner: accountName(), ...start });

export const newMacro = (start = ''): void => edit(macros, { name: '', text: start, owner: accountName() });

function List<Item extends { name: string; owner: string }>(props: {
  kind: Kind<Item>;
  items: Item[];
  detail(item: Item): string;
  note: string;
  add(): void;
}): ReactElement {
  const { kind, items, detail, note, add } = props;
  return (
    <ItemList
      items={items.filter(isMine)}
      nameOf={({ name }) => name}
      detail={(item) => <p className="muted ellipsis">{detail(item).slice(0, 80)}</p>}
      edit={(item) => (item ? edit(kind, item, item) : add())}
      consequence={() => 'Reports that were written with it keep their text.'}
      remove={(item) => replaceItem(`reports.${kind.list}`, item, undefined)}
      note={note}
      addLabel={`Add a ${kind.noun}…`}
    />
  );
}

export const reportsPage: SettingsPage = {
  name: 'Reading',
  sections: [
    {
      title: 'Report templates',
      personal: true,
      before: ({ values }) => (
        <List
          kind={templates}
          items={values.reports.templates}
          detail={({ modalities }) => modalities.join(', ') || 'Any modality'}
          note="One with the name of a stock template takes its place."
          add={newTemplate}
        />
      ),
    },
    {
      title: 'Report macros',
      personal: true,
      before: ({ values }) => (
        <List
          kind={macros}
          items={values.reports.macros}
          detail={({ text }) => text}
          note="In a report, type a full stop, the name and a space."
          add={newMacro}
        />
      ),
    },
  ],
};
