// Electron as an ordinary browser: one sandboxed window, with no preload script, on the URL in PAGE.
void import('electron').then(async ({ app, BrowserWindow }) => {
  await app.whenReady();
  const window = new BrowserWindow({ width: 1200, height: 800, webPreferences: { sandbox: true } });
  await window.loadURL(process.env.PAGE);
});
