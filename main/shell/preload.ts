import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { PORT_CHANNEL, type Bridge } from '#app/contract/bridge';

declare const window: { postMessage(message: string, origin: string, transfer: unknown[]): void };

const bridge: Bridge<File> = {
  connect: () => ipcRenderer.send(PORT_CHANNEL),
  pathOf: (file) => webUtils.getPathForFile(file),
};

ipcRenderer.on(PORT_CHANNEL, (event) => window.postMessage(PORT_CHANNEL, '/', event.ports));
contextBridge.exposeInMainWorld('viewbox', bridge);
