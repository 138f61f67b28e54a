import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { readFile, stat, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { app, dialog, shell, type BrowserWindow } from 'electron';
import { messageOf } from '#app/base/errors';
import type { ShellInput, ShellOutputs } from '#app/contract/shell';
import { makePrivateFolder } from '#native/files/private';

const MOST_MEGABYTES = 256;

export async function chooseSavePath(
  window: BrowserWindow,
  { name, filters }: ShellInput<'shell.chooseSavePath'>,
): Promise<string | null> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: name.replace(/[\\/:*?"<>|\p{Cc}]/gu, '_'),
    filters,
    properties: ['showOverwriteConfirmation', 'createDirectory', 'dontAddToRecent'],
  });
  return canceled || !filePath ? null : filePath;
}

export async function saveFile(window: BrowserWindow, input: ShellInput<'shell.saveFile'>): Promise<boolean> {
  const path = await chooseSavePath(window, input);
  if (path) await writeFile(path, input.bytes, { flush: true });
  return path !== null;
}

export async function readChosenFile(
  window: BrowserWindow,
  options: ShellInput<'shell.readFile'>,
): Promise<ShellOutputs['shell.readFile']> {
  const { filePaths } = await dialog.showOpenDialog(window, {
    ...options,
    properties: ['openFile', 'dontAddToRecent'],
  });
  const [path] = filePaths;
  if (!path) return null;
  const [name, found] = [basename(path), await stat(path)];
  if (!found.isFile()) throw new Error(`${name} is not a file.`);
  if (found.size > MOST_MEGABYTES * 2 ** 20) throw new Error(`${name} is larger than ${MOST_MEGABYTES} MB.`);
  return { name, bytes: new Uint8Array(await readFile(path)) };
}

const playedFolder = (): string => join(app.getPath('userData'), 'played');

export async function play({ extension, bytes }: ShellInput<'shell.play'>): Promise<void> {
  makePrivateFolder(playedFolder());
  const path = join(playedFolder(), `${randomUUID()}.${extension}`);
  await writeFile(path, bytes, { mode: 0o600 });
  const failure = await shell.openPath(path);
  if (failure) throw new Error(`The system has no player for it: ${failure}`);
}

export function removePlayed(): void {
  try {
    rmSync(playedFolder(), { recursive: true, force: true });
  } catch (error) {
    console.error(`Could not remove played files: ${messageOf(error)}`);
  }
}
