import { app, dialog, type BrowserWindow } from 'electron';
import { z } from 'zod';
import { RequestError } from '#app/base/errors';
import {
  shellRequests,
  type ShellInput,
  type ShellOutputs,
  type ShellRequestName,
  type Waiting,
} from '#app/contract/shell';
import { copyImage } from './clipboard';
import { raiseCompanion } from './companion';
import { allowDevice } from './devices';
import { chooseSavePath, play, readChosenFile, saveFile } from './files';
import type { FrameAccess } from './frame-access';
import { monitorOf } from './monitors';
import { makePdf, printDocument, printPages } from './paper';
import type { Stations } from './stations';
import type { Windows, OpenWindow } from './window-requests';

export interface Surroundings {
  window: BrowserWindow;
  owner: OpenWindow;
  windows: Windows;
  waiting: Waiting;
  frames: FrameAccess;
  stations: Stations;
}

const handlers: {
  [N in ShellRequestName]: (
    input: ShellInput<N>,
    around: Surroundings,
  ) => ShellOutputs[N] | Promise<ShellOutputs[N]>;
} = {
  'shell.choosePaths': async ({ kind }, { window }) => {
    const { filePaths } = await dialog.showOpenDialog(window, {
      title: { files: 'Open DICOM files or ZIPs', folder: 'Open a folder or disc', pem: 'Choose a PEM file' }[
        kind
      ],
      // File names often hold patients' names, so they stay out of the system's recent documents.
      properties: [
        kind === 'folder' ? 'openDirectory' : 'openFile',
        kind === 'pem' ? 'showHiddenFiles' : 'multiSelections',
        'dontAddToRecent',
      ],
    });
    return filePaths;
  },
  'shell.takeWaiting': (_input, { waiting: { paths, links } }) => ({
    paths: paths.splice(0),
    links: links.splice(0),
  }),
  'shell.setMenu': ({ sections }, { windows, owner }) => windows.setMenu(owner, sections),
  'shell.toggleFullScreen': (_input, { window }) => window.setFullScreen(!window.isFullScreen()),
  'shell.scaleInterface': ({ step }, { window: { webContents } }) =>
    webContents.setZoomFactor(
      Math.min(2, Math.max(0.75, Math.round(webContents.getZoomFactor() * 4 + step) / 4)),
    ),
  'shell.quit': () => void setImmediate(() => app.quit()),
  'shell.saveFile': (input, { window }) => saveFile(window, input),
  'shell.chooseSavePath': (input, { window }) => chooseSavePath(window, input),
  'shell.printPages': (input, { window }) => printPages(window, input),
  'shell.printDocument': ({ html }, { window }) => printDocument(window, html),
  'shell.makePdf': ({ html }, { window }) => makePdf(window, html),
  'shell.raiseCompanion': (_input, { window }) => raiseCompanion(window),
  'shell.readFile': (input, { window }) => readChosenFile(window, input),
  'shell.copyImage': ({ png }) => copyImage(png),
  'shell.play': play,
  'shell.allowMicrophone': (_input, { window }) => allowDevice(window.webContents, 'audio'),
  'shell.allowCamera': (_input, { window }) => allowDevice(window.webContents, 'video'),
  'shell.monitor': (_input, { window }) => monitorOf(window),
  'shell.frameAddress': (_input, { window, frames }) => frames.addressFor(window.webContents),
  'shell.setMemoryHeld': ({ bytes }, { windows, owner }) => windows.setMemoryHeld(owner, bytes),
  'shell.openWindow': (handover, { windows }) => void windows.open(handover),
  'shell.connect': ({ address, atStart }, { stations }) => stations.open(address, { atStart }),
  'shell.handover': (_input, { owner }) => owner.handover,
  'shell.setContents': (contents, { windows, owner }) => windows.setContents(owner, contents),
  'shell.raiseTab': ({ id }, { windows }) => windows.raiseTab(id),
};

export const isShellRequest = (name: string): name is ShellRequestName => Object.hasOwn(shellRequests, name);

export async function answerShellRequest<N extends ShellRequestName>(
  name: N,
  input: unknown,
  around: Surroundings,
): Promise<ShellOutputs[N]> {
  const checked = shellRequests[name].safeParse(input);
  if (!checked.success) throw new RequestError('usage', z.prettifyError(checked.error));
  return handlers[name](checked.data as ShellInput<N>, around);
}
