/* eslint-disable @typescript-eslint/no-require-imports */
// The least that an Electron program can be: one sandboxed window, whose page is a plain colour.
const { app, BrowserWindow } = require('electron');

app.commandLine.appendSwitch('disable-background-networking');
app.commandLine.appendSwitch('disable-component-update');
app.setPath('userData', process.env.EMPTY_WINDOW_FOLDER);
app.whenReady().then(() => {
  const window = new BrowserWindow({ width: 1366, height: 768, autoHideMenuBar: true });
  window.loadURL('data:text/html,<body bgcolor="teal">');
});
