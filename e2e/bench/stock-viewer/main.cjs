/* eslint-disable @typescript-eslint/no-require-imports */
const { readFile } = require('node:fs/promises');
const { extname, join } = require('node:path');
const { app, BrowserWindow, protocol } = require('electron');

const folder = process.env.STOCK_VIEWER_FOLDER;
const types = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };

app.setPath('userData', join(folder, `user-data-${process.pid}`));
app.commandLine.appendSwitch('disable-background-networking');
app.commandLine.appendSwitch('disable-component-update');
app.commandLine.appendSwitch('enable-unsafe-swiftshader');
protocol.registerSchemesAsPrivileged([
  { scheme: 'stock', privileges: { standard: true, secure: true, supportFetchAPI: true } },
]);
app.whenReady().then(() => {
  protocol.handle('stock', async ({ url }) => {
    const path = join(folder, new URL(url).pathname);
    return new Response(await readFile(path), {
      headers: { 'Content-Type': types[extname(path)] ?? 'application/dicom' },
    });
  });
  return new BrowserWindow({ width: 1366, height: 768 }).loadURL(
    `stock://app/page/index.html#${process.env.STOCK_VIEWER_PATH ?? 'canvas'}`,
  );
});
