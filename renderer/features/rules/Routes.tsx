import type { ReactElement } from 'react';
import { BASIC_PROFILE } from '#app/contract/deidentify/profiles';
import { Route } from '#app/contract/rules/rules';
import { storageClasses } from '#app/dicom/sop-classes';
import { nodeName } from '../../ui/nodes';
import { choice, ticks, words } from '../../ui/settings/control';
import { profileChoice } from '../deidentify';
import {
  sourceLabels,
  nodeOptions,
  picks,
  anyOf,
  sentence,
  TITLES,
  NAME,
  ENABLED,
  type Props,
} from './fields';
import { Preview } from './RuleDialogs';
import { RuleList } from './RuleList';

export function Routes({ values }: Props): ReactElement {
  return (
    <RuleList<Route>
      setting="rules.routes"
      noun="route"
      note="Nothing goes back to its source, or twice under one route."
      items={values.rules.routes}
      schema={Route}
      blank={() => ({
        ...Route.parse({ name: '-', nodes: [''] }),
        id: crypto.randomUUID(),
        name: '',
        nodes: [],
      })}
      fields={[
        NAME,
        ENABLED,
        { name: 'nodes', label: 'Send to', control: picks(nodeOptions(values, 'send'), 'Choose a node…') },
        {
          name: 'send',
          label: 'What to send',
          control: choice({
            studies: 'The whole study, once complete',
            objects: 'Each object that matches, at once',
          }),
        },
        {
          name: 'deidentify',
          label: 'De-identify',
          help: 'Images that may show the patient’s name are withheld.',
          control: profileChoice([BASIC_PROFILE, ...values.deidentify.profiles]),
        },
        { name: 'sources', label: 'For what is', control: ticks(sourceLabels) },
        { name: 'callingTitles', label: 'Calling titles', help: TITLES, control: words },
        { name: 'calledTitles', label: 'Called titles', control: words },
        { name: 'sopClasses', label: 'Kinds of object', control: anyOf(storageClasses) },
        {
          name: 'conditions',
          label: 'Attributes',
          help: 'Each must match, such as Modality and CT\\MR. A leading ! negates.',
          control: { kind: 'rows', headings: ['DICOM keyword', 'Value'], fields: ['attribute', 'value'] },
        },
      ]}
      describe={({ enabled, send, nodes, callingTitles, calledTitles, conditions, deidentify }) =>
        sentence(
          !enabled && 'Off',
          `${send === 'studies' ? 'Studies' : 'Objects'} to ${nodes.map(nodeName).join(', ')}`,
          deidentify !== '' && `de-identified by ${deidentify}`,
          callingTitles.length > 0 && `from ${callingTitles.join(', ')}`,
          calledTitles.length > 0 && `sent to ${calledTitles.join(', ')}`,
          ...conditions.map(({ attribute, value }) => `${attribute} ${value}`),
        )
      }
      preview={(route) => <Preview kind="routing" route={route} />}
    />
  );
}
