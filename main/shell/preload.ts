import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNEL, type Bridge } from '#app/contract/bridge';

declare const window: { postMessage(message: object, origin: string): void };

const bridge: Bridge<File> = {
  send: (messages) => ipcRenderer.send(CHANNEL, messages),
  pathOf: (file) => webUtils.getPathForFile(file),
};

ipcRenderer.on(CHANNEL, (_event, message: object) => window.postMessage(message, '/'));
contextBridge.exposeInMainWorld('viewbox', bridge);
