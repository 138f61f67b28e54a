import { OWN_ORDERS, type RuleKind } from '#app/contract/rules/rules';
import { inBrowser } from '../../platform/in-browser';
import { choice, flag, number, text, ticks, words } from '../../ui/settings/control';
import type { Section, SettingsPage } from '../../ui/settings/section';
import { CallerTerms } from './CallerTerms';
import { nodeOptions, sourceLabels } from './fields';
import { Prefetches } from './Prefetches';
import { Profiles } from './Profiles';
import { Routes } from './Routes';
import { RuleButtons } from './RuleDialogs';

const rule = (kind: RuleKind, section: Section): Section => ({
  ...section,
  after: (shown) => (
    <>
      {section.after?.(shown)}
      <RuleButtons
        kind={kind}
        title={section.title}
        mayRun={kind === 'autopilot' && shown.values.rules.autopilot}
      />
    </>
  ),
});

export const settingsPage: SettingsPage = {
  name: 'Rules',
  sections: [
    rule('routing', {
      title: 'Routing',
      before: ({ values }) => <Routes values={values} />,
      fields: [
        {
          key: 'rules.quietSeconds',
          label: 'A study is complete after',
          help: 'Without new objects. This holds for archiving and recording too.',
          control: number('s'),
        },
      ],
    }),
    rule('archive', {
      title: 'Archiving',
      fields: [
        {
          key: 'rules.archiveNode',
          label: 'Archive',
          control: (values) => choice({ '': 'None', ...nodeOptions(values, 'send') }),
        },
        {
          key: 'rules.archiveSources',
          label: 'Archive automatically what is',
          help: 'With none ticked, studies are archived from the worklist.',
          control: ticks(sourceLabels),
        },
        {
          key: 'rules.archiveCallingTitles',
          label: 'Of what is sent here, only from',
          help: 'Calling titles, with commas between. Empty takes all.',
          control: words,
        },
        {
          key: 'rules.archiveProof',
          label: 'An object counts as archived',
          control: choice({
            commitment: 'Once the archive commits to it',
            delivery: 'Once the archive accepts it',
          }),
        },
        { key: 'rules.answerPurged', label: 'List purged studies to nodes that query', control: flag },
      ],
    }),
    rule('prefetch', { title: 'Prefetch', before: ({ values }) => <Prefetches values={values} /> }),
    rule('autopilot', {
      title: 'Cache autopilot',
      fields: [
        {
          key: 'rules.autopilot',
          label: 'Purge studies automatically',
          help: 'Never one that is open, protected, queued, has unsaved work or awaits the archive.',
          control: flag,
        },
        { key: 'rules.highPercent', label: 'Start when the disk is', control: number('% full') },
        { key: 'rules.lowPercent', label: 'Stop when it is', control: number('% full') },
        {
          key: 'rules.purgeDays',
          label: 'Purge any study unused for',
          help: '0 never does.',
          control: number('days'),
        },
        {
          key: 'rules.purgeReadDays',
          label: 'Purge a read study unused for',
          help: '0 never does.',
          control: number('days'),
        },
        {
          key: 'rules.purgeUnread',
          label: 'Purge unread studies too',
          help: 'What was retrieved may go either way.',
          control: flag,
        },
        {
          key: 'rules.cacheOnly',
          label: 'Purge studies that are not archived',
          help: 'They are erased for good, even those that this station committed to. Only for a station whose senders keep everything.',
          caution:
            'The autopilot will then erase studies of which no other copy is known. They skip the bin, and cannot be recalled.',
          control: flag,
        },
        { key: 'rules.autopilotMinutes', label: 'Look every', control: number('min') },
      ],
    }),
    rule('lock', {
      title: 'Study lock',
      fields: [
        {
          key: 'rules.lock',
          label: 'Lock a study when it is marked as read',
          help: 'It then refuses objects until a technologist unlocks it.',
          control: flag,
        },
      ],
    }),
    rule('verification', {
      title: 'Worklist verification',
      fields: [
        {
          key: 'rules.verifyWith',
          label: 'Verify new studies against',
          help: 'One matching order gives a study its patient and order details. Otherwise the study is flagged.',
          control: (values) =>
            choice({
              '': 'Nothing',
              [OWN_ORDERS]: 'This station’s orders',
              ...nodeOptions(values, 'worklist'),
            }),
        },
        { key: 'rules.verifySources', label: 'Verify what is', control: ticks(sourceLabels) },
      ],
    }),
    rule('profiles', {
      title: 'Job profiles',
      before: ({ values }) => (
        <fieldset disabled={inBrowser}>
          <Profiles values={values} />
        </fieldset>
      ),
      fields: [
        {
          key: 'rules.defaultProfile',
          label: 'Default profile',
          help: 'For any other called title, and for exams acquired here.',
          control: (values) =>
            choice({
              '': 'None',
              ...Object.fromEntries(values.rules.profiles.map(({ name }) => [name, name])),
            }),
        },
      ],
      after: ({ values }) => <CallerTerms values={values} />,
    }),
    rule('scripts', {
      title: 'Association scripts',
      fields: [
        {
          key: 'rules.startScript',
          label: 'When an association starts, run',
          help: 'The whole path of a program. It gets environment variables, and no shell.',
          control: text,
        },
        { key: 'rules.endScript', label: 'When it ends, run', control: text },
        { key: 'rules.scriptSeconds', label: 'Stop a program after', control: number('s') },
      ],
    }),
  ],
};
