import type { ReactElement } from 'react';
import { Prefetch } from '#app/contract/rules/rules';
import { count } from '../../platform/count';
import { nodeName } from '../../ui/nodes';
import { number, ticks, words } from '../../ui/settings/control';
import { type Props, nodeOptions, picks, sentence, NAME, ENABLED } from './fields';
import { Preview } from './RuleDialogs';
import { RuleList } from './RuleList';

export function Prefetches({ values }: Props): ReactElement {
  const LIKE = 'With commas between. SAME stands for the new one’s. Empty takes all.';
  return (
    <RuleList<Prefetch>
      setting="rules.prefetch"
      noun="prefetch rule"
      note="Retrieves a patient’s priors before they are needed."
      items={values.rules.prefetch}
      schema={Prefetch}
      blank={() => ({ ...Prefetch.parse({ name: '-', nodes: [''] }), name: '', nodes: [] })}
      fields={[
        NAME,
        ENABLED,
        {
          name: 'on',
          label: 'When there is',
          control: ticks({ order: 'A new order', study: 'A new study' }),
        },
        {
          name: 'forModalities',
          label: 'Of these modalities',
          help: 'With commas between. Empty takes all.',
          control: words,
        },
        {
          name: 'nodes',
          label: 'Look on',
          control: picks(nodeOptions(values, 'retrieve'), 'Choose a node…'),
        },
        { name: 'modalities', label: 'Modalities of the priors', help: LIKE, control: words },
        { name: 'bodyParts', label: 'Body parts of the priors', help: LIKE, control: words },
        { name: 'years', label: 'No older than', control: number('years') },
        { name: 'count', label: 'At most', control: number('studies') },
      ]}
      describe={({ enabled, nodes, count: most, years }) =>
        sentence(
          !enabled && 'Off',
          `Up to ${count(most, 'prior')} within ${count(years, 'year')}, from ${nodes.map(nodeName).join(', ')}`,
        )
      }
      preview={(prefetch) => <Preview kind="prefetch" prefetch={prefetch} />}
    />
  );
}
