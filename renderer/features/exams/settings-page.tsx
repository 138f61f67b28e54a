import { optionalMppsKeys } from '#app/contract/exams/settings';
import { allWorklistKeys } from '#app/dicom/worklist-keys';
import { dateFilters } from '#app/features/exams/filters';
import { spaced } from '../../ui/labels';
import { choice, number, text, type Control } from '../../ui/settings/control';
import type { SettingsPage } from '../../ui/settings/section';

const switches = (keywords: readonly string[]): Control => ({
  kind: 'picks',
  options: Object.fromEntries(keywords.toSorted().map((keyword) => [keyword, spaced(keyword)])),
  none: 'None: all are sent',
});
const UNSTATED = '0 leaves it out.';

export const settingsPage: SettingsPage = {
  name: 'Exams',
  sections: [
    {
      title: 'Modality worklist',
      before: () => (
        <p className="muted">
          Under Nodes, tick which nodes give a worklist, hear of exams, have reports or exchange study status.
        </p>
      ),
      fields: [
        { key: 'exams.date', label: 'Scheduled for', control: choice(dateFilters) },
        { key: 'exams.modality', label: 'Modality', help: 'Empty stands for any.', control: text },
        {
          key: 'exams.stationTitle',
          label: 'Scheduled station’s AE title',
          help: 'Empty stands for any.',
          control: text,
        },
        {
          key: 'exams.refreshSeconds',
          label: 'Ask again every',
          help: 'While the list is on show. 0 asks only on demand.',
          control: number('s'),
        },
        {
          key: 'exams.keysOff',
          label: 'Keys that are not asked for',
          help: 'For a node that refuses some.',
          control: switches(allWorklistKeys),
        },
      ],
    },
    {
      title: 'Performed steps (MPPS)',
      fields: [
        {
          key: 'exams.performedTitle',
          label: 'Performing station’s AE title',
          help: 'Empty stands for the station’s.',
          control: text,
        },
        { key: 'exams.stationName', label: 'Station name', control: text },
        { key: 'exams.location', label: 'Location', control: text },
        { key: 'exams.mppsOff', label: 'Attributes that are not sent', control: switches(optionalMppsKeys) },
      ],
    },
    {
      title: 'RF images',
      fields: [
        {
          key: 'exams.matrix',
          label: 'Matrix',
          control: choice({
            fixed: 'Fit each frame into the size below',
            source: 'Keep each frame’s own size',
          }),
        },
        { key: 'exams.columns', label: 'Columns', control: number() },
        { key: 'exams.rows', label: 'Rows', control: number() },
        {
          key: 'exams.bitsStored',
          label: 'Bits stored',
          control: choice({ 8: '8', 10: '10', 12: '12', 16: '16' }),
        },
        {
          key: 'exams.intensity',
          label: 'The signal’s relation to X-ray intensity',
          control: choice({ LOG: 'Logarithmic', LIN: 'Linear', DISP: 'Processed for display' }),
        },
        { key: 'exams.grid', label: 'Grid', control: choice({ IN: 'In', NONE: 'None' }) },
        {
          key: 'exams.fieldShape',
          label: 'Field of view',
          control: choice({ ROUND: 'Round', RECTANGLE: 'Rectangular' }),
        },
        { key: 'exams.intensifierSize', label: 'Intensifier size', help: UNSTATED, control: number('mm') },
        { key: 'exams.focalSpot', label: 'Focal spot', help: UNSTATED, control: number('mm') },
        { key: 'exams.sourceToDetector', label: 'Source to detector', help: UNSTATED, control: number('mm') },
      ],
    },
    {
      title: 'Study status',
      fields: [
        {
          key: 'exams.statusBy',
          label: 'Tell nodes of a study’s status',
          help: 'Choose the second if the RIS manages the studies.',
          control: choice({ event: 'By events', set: 'By setting it there (N-SET)' }),
        },
      ],
    },
    {
      title: 'Report query',
      fields: [
        {
          key: 'exams.reportSources',
          label: 'Report source by requesting service',
          help: 'Any other study goes to the first node that is set to be asked for reports.',
          control: ({ nodes }) => ({
            kind: 'rows',
            headings: ['Requesting service', 'Node'],
            fields: ['service', 'node'],
            options: Object.fromEntries(
              nodes.known
                .filter(({ services }) => services.includes('reports'))
                .map(({ alias }) => [alias, alias]),
            ),
          }),
        },
      ],
    },
  ],
};
