import { Camera, ListTree, Mic, Paperclip, Star, Table } from 'lucide-react';
import { LIBRARY } from '#app/contract/studies';
import type { Markup } from '#app/objects/markup/markup';
import {
  isReportable,
  lacksCoordinates,
  writeMeasurementReport,
  type Space,
} from '#app/objects/measurement-report/write';
import { cutAt } from '#app/view/pet';
import { placeOf, tileOf } from '#app/view/study';
import { storedBehind, type ImageName } from '#app/volume/image-name';
import type { Command } from '../../commands/command';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import { toast } from '../../ui/components/toast';
import { readFile } from '../../ui/objects';
import { activeDisplayed, activeViewport, type ViewerStudy } from '../../viewer/api';
import { evidenceIn, locate } from '../../viewer/instances';
import { measuredMarkups } from '../markup';
import { attachPdf } from './attach-pdf';
import { AttributeBrowser } from './AttributeBrowser';
import { toggleKeyImage } from './key-images';
import { onStudy } from './on-study';
import { startRecording, useRecording } from './recorder';
import { saveSnapshot } from './snapshot';
import { saveIn } from './studies';

function spaceOf(study: ViewerStudy, image: ImageName): Space | undefined {
  const place = placeOf(study, image);
  const { plane, frameOfReference } = (place?.stack.derived && cutAt(place)) ?? {};
  return plane && frameOfReference ? { plane, frameOfReference } : undefined;
}

/** Coordinates are those of the stored picture, which for a slice of a mosaic is the whole mosaic. */
function inStoredPixels(study: ViewerStudy, markup: Markup): Markup {
  const [left, top] = tileOf(study, markup.image) ?? [0, 0];
  return { ...markup, points: markup.points.map(([x, y]) => [x + left, y + top]) };
}

async function exportMeasurements(study: ViewerStudy): Promise<void> {
  const measured = (await measuredMarkups(study)).map((one) => ({
    ...one,
    markup: inStoredPixels(study, one.markup),
    image: evidenceIn(study, storedBehind(one.markup.image)),
    space: spaceOf(study, one.markup.image),
  }));
  if (!(await saveIn(study, (source, destination) => writeMeasurementReport(source, measured, destination))))
    return;
  const saved = 'Saved the measurements as a structured report.';
  const unplaced = measured.filter(isReportable).filter(lacksCoordinates).length;
  if (unplaced === 0) return toast(saved);
  const which = count(
    unplaced,
    'measurement on a curved or 3D view has its value',
    'measurements on curved or 3D views have their values',
  );
  toast(`${saved} ${which} but no coordinates.`, { tone: 'warning' });
}

async function toggleRecording(study: ViewerStudy, tabId: string): Promise<void> {
  const { recording } = useRecording.getState();
  if (recording) return recording.stop(true);
  await startRecording(tabId, study, (await transport.request('settings.get', {})).reader.voiceEncoding);
}

async function showAttributes(): Promise<void> {
  const { study, documentUid, image } = activeViewport()!;
  const uid = documentUid ?? storedBehind((showsStill() && activeDisplayed()?.image) || image!).uid;
  const file = await readFile({ source: locate([study], uid) ? study.row.source : LIBRARY, uid });
  showDialog((close) => (
    <Dialog title="Attributes" wide onClose={close}>
      <div className="attributes-dialog">
        <AttributeBrowser file={file} />
      </div>
    </Dialog>
  ));
}

function showsStill(): boolean {
  const { study, image } = activeViewport() ?? {};
  return (
    study !== undefined &&
    image !== undefined &&
    !locate([study], storedBehind(image).uid)?.instance.frames[0]?.video
  );
}

const onImage = { section: 'Report', enabled: showsStill } as const;

export const documentCommands = {
  keyImage: {
    ...onImage,
    startsGroup: true,
    label: 'Key image',
    keys: ['K'],
    icon: Star,
    run: toggleKeyImage,
  },
  snapshot: { ...onImage, label: 'Save a snapshot', keys: ['Shift+K'], icon: Camera, run: saveSnapshot },
  recordVoice: { ...onStudy(toggleRecording), label: 'Record a voice comment', keys: ['F4'], icon: Mic },
  attachPdf: {
    ...onStudy((study, tabId) => attachPdf(tabId, study)),
    label: 'Attach a PDF…',
    icon: Paperclip,
  },
  exportMeasurements: {
    ...onStudy(exportMeasurements),
    label: 'Save measurements as a structured report',
    icon: Table,
  },
  attributes: {
    section: 'Report',
    startsGroup: true,
    label: 'Attributes',
    keys: ['Ctrl+I'],
    icon: ListTree,
    enabled: () => (activeViewport()?.documentUid ?? activeViewport()?.image) !== undefined,
    run: showAttributes,
  },
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    document: typeof documentCommands;
  }
}
