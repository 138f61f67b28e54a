import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNEL, pixelBuffers, type Bridge } from '#app/contract/bridge';

declare const window: { postMessage(message: object, origin: string, transfer: ArrayBuffer[]): void };

const bridge: Bridge<File> = {
  send: (messages) => ipcRenderer.send(CHANNEL, messages),
  pathOf: (file) => webUtils.getPathForFile(file),
};

// A window message moves the pixels. The context bridge, or a message port, would copy them once more.
ipcRenderer.on(CHANNEL, (_event, message: object) => window.postMessage(message, '/', pixelBuffers(message)));
contextBridge.exposeInMainWorld('viewbox', bridge);
