// Electron as an ordinary browser: one sandboxed window, with no preload script, on the URL in PAGE.
void import('electron').then(async ({ app, BrowserWindow }) => {
  for (const name of ['disable-background-networking', 'disable-component-update'])
    app.commandLine.appendSwitch(name);
  await app.whenReady();
  const window = new BrowserWindow({
    width: 1200,
    height: 800,
    webPreferences: { sandbox: true, spellcheck: false },
  });
  await window.loadURL(process.env.PAGE);
});
