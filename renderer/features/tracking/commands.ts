import { ChartLine, Target } from 'lucide-react';
import type { Command } from '../../commands/command';
import { toast } from '../../ui/components/toast';
import { activeViewport, ownStudyOf, showPanel } from '../../viewer/api';
import { activeTab, onView } from '../../viewer/command-helpers';
import { useMarkupStore } from '../markup';
import { useSegments } from '../segments';
import { showLesionDialog } from './LesionDialog';
import { NOT_THE_PATIENT, readPatient, untrackedIn } from './patient';
import { showTable } from './TableDialog';

export const PANEL = 'lesions';

async function trackSelected(tabId: string): Promise<void> {
  const shownUid = activeViewport(tabId)?.study.row.uid;
  const patient = await readPatient(tabId);
  showPanel(PANEL);
  const study = patient.studies.find(({ uid }) => uid === shownUid);
  if (!study) return toast(NOT_THE_PATIENT, { tone: 'warning' });
  const untracked = untrackedIn(patient, study);
  const [measurement] = [useMarkupStore.getState().selected, useSegments.getState().chosen].flatMap(
    (chosen) => untracked.find(({ id }) => id === chosen) ?? [],
  );
  if (measurement) showLesionDialog({ tabId, patient, study, measurement });
  else toast('First select a length, a long and short axis or a part that is not tracked yet.');
}

export const trackingCommands = {
  trackLesion: onView(
    {
      section: 'Measure',
      startsGroup: true,
      label: 'Track the selected measurement…',
      icon: Target,
      keys: ['Alt+T'],
    },
    ({ tabId }) => trackSelected(tabId),
  ),
  lesionTable: {
    section: 'Measure',
    label: 'Lesions over time (RECIST)…',
    icon: ChartLine,
    keys: ['Alt+Shift+T'],
    enabled: () => ownStudyOf() !== undefined,
    whyNot: 'Open a study first.',
    run: () => showTable(activeTab()!),
  },
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    tracking: typeof trackingCommands;
  }
}
