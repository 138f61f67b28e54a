import type { Node } from '#app/contract/nodes';
import { Terms } from '#app/contract/rules/rules';
import type { Settings } from '#app/contract/settings';
import { storageClasses } from '#app/dicom/sop-classes';
import { transferSyntaxes } from '#app/dicom/transfer-syntaxes';
import { count } from '../../platform/count';
import { offering } from '../../ui/nodes';
import { flag, text, type Control } from '../../ui/settings/control';
import type { FormField } from '../../ui/settings/FormDialog';

export type Props = { values: Settings };

export const sourceLabels = {
  network: 'Sent here',
  made: 'Acquired or made here',
  import: 'Imported',
  retrieved: 'Retrieved',
};

export const nodeOptions = ({ nodes }: Settings, service: Node['services'][number]): Record<string, string> =>
  Object.fromEntries(offering(service, nodes.known).map(({ id, alias }) => [id, alias]));
export const picks = (options: Record<string, string>, none: string): Control => ({
  kind: 'picks',
  options,
  none,
});
export const anyOf = (list: readonly { uid: string; name: string }[]): Control =>
  picks(Object.fromEntries(list.map(({ uid, name }) => [uid, name])), 'All');
export const sentence = (...parts: (string | false)[]): string => parts.filter(Boolean).join(' · ');

export const TITLES = 'With commas between; * stands for anything. Empty takes all.';
export const NAME = { name: 'name', label: 'Name', control: text } as const;
export const ENABLED = { name: 'enabled', label: 'In use', control: flag } as const;
export const termFields: FormField<Terms>[] = [
  { name: 'sopClasses', label: 'Kinds of object accepted', control: anyOf(storageClasses) },
  {
    name: 'transferSyntaxes',
    label: 'Transfer syntaxes accepted',
    help: 'In order of preference.',
    control: anyOf(transferSyntaxes),
  },
];
export const describeTerms = ({ sopClasses, transferSyntaxes: syntaxes }: Terms): string =>
  sentence(
    sopClasses.length > 0
      ? `Accepts ${count(sopClasses.length, 'kind')} of object`
      : 'Accepts every kind of object',
    syntaxes.length > 0 && count(syntaxes.length, 'syntax', 'syntaxes'),
  );
