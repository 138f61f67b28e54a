import { ArrowLeftRight } from 'lucide-react';
import { at } from '../../platform/ordered';
import { goTo, type Feature, type Screen } from '../feature';
import { FailedJobsBadge, JobsStatus } from './indicators';
import { Jobs } from './Jobs';

export { JobRow } from './Jobs';

const screen: Screen = {
  name: 'jobs',
  label: 'Jobs',
  key: 'Ctrl+4',
  group: 'manage',
  icon: ArrowLeftRight,
  Component: Jobs,
  Badge: FailedJobsBadge,
};

/** The list of jobs, and their counts in the top bar and the status bar. */
export const jobs: Feature = {
  needs: 'jobs.list',
  commands: [at(160, goTo(screen))],
  screens: [at(70, screen)],
  statusItems: [at(10, JobsStatus)],
};
