import { flag, number } from '../../ui/settings/control';
import type { SettingsPage } from '../../ui/settings/section';
import { NodeList } from './nodes/NodeList';

export const settingsPage: SettingsPage = {
  name: 'Nodes',
  sections: [
    {
      title: 'Nodes',
      before: ({ values }) => <NodeList nodes={values.nodes.known} rules={values.rules} />,
      fields: [
        {
          key: 'nodes.maxMatches',
          label: 'Most matches from a node',
          help: 'A search stops there and says so. 0 sets no limit.',
          control: number('studies'),
        },
        { key: 'nodes.parallelRetrievals', label: 'Retrievals at once', control: number() },
        {
          key: 'nodes.warningMarksStudy',
          label: 'Mark a study whose retrieval ends in a warning',
          control: flag,
        },
        {
          key: 'nodes.documentTitles',
          label: 'Document titles',
          help: 'The titles by which the worklist can seek reports and key images.',
          control: {
            kind: 'rows',
            headings: ['Code', 'Scheme', 'Title'],
            fields: ['value', 'scheme', 'meaning'],
          },
        },
      ],
    },
  ],
};
