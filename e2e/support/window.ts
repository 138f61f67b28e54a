import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createCanvas, loadImage } from '@napi-rs/canvas';
import { _electron, test as base, type ElectronApplication, type Locator, type Page } from '@playwright/test';
import { ON_LLVMPIPE, onGpu } from './back-ends.ts';
import { CodeCache } from './code-cache.ts';
import { root } from './data.ts';
import { useOwnDisplay } from './display.ts';

export { expect } from '@playwright/test';
export { ON_BOTH, onGpu } from './back-ends.ts';
export { IN_BROWSERS, typeInto } from './browsers.ts';

export const electronPath: string = createRequire(import.meta.url)('electron');
export const shellScript = resolve(root, process.env.VIEWBOX_OUT ?? 'out', 'main/shell.js');
export const sandboxSwitches = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

export function windowEnvironment() {
  const { ELECTRON_RUN_AS_NODE, VIEWBOX_LIBRARY, ...environment } = process.env;
  return environment as Record<string, string>;
}

export interface LaunchOptions {
  /** By default a temporary one, which closing removes. */
  library?: string;
  /** Written if the library has no settings yet. `station.port` is 0 unless given. */
  settings?: Record<string, Record<string, unknown>>;
  paths?: string[];
  /** Such as the packaged app. By default, Electron with the build in VIEWBOX_OUT. */
  executable?: string;
  switches?: string[];
  /** Of the page. Null leaves the window as it opens. */
  size?: { width: number; height: number } | null;
}

export interface Workstation {
  app: ElectronApplication;
  page: Page;
  library: string;
  /** Uncaught errors of the page, and breaches of its content security policy. */
  errors: string[];
  /** The DICOM port, once the status bar shows it. */
  port(): Promise<number>;
  /** Opens paths through Ctrl+O, answering the system's dialog with them. */
  open(...paths: string[]): Promise<void>;
  close(): Promise<void>;
}

function errorsOf(page: Page): string[] {
  const errors: string[] = [];
  page.on('pageerror', (error) => errors.push(error.stack || error.message));
  page.on(
    'console',
    (message) => /Content.Security.Policy/.test(message.text()) && errors.push(message.text()),
  );
  return errors;
}

export async function launchWindow(options: LaunchOptions = {}, codeCache?: CodeCache): Promise<Workstation> {
  const {
    settings = {},
    paths = [],
    executable,
    switches = [],
    size = { width: 1366, height: 768 },
  } = options;
  const library = options.library ?? mkdtempSync(join(tmpdir(), 'viewbox-window-'));
  const settingsFile = join(library, 'settings.json');
  mkdirSync(library, { recursive: true, mode: 0o700 });
  if (!existsSync(settingsFile))
    writeFileSync(
      settingsFile,
      JSON.stringify({ ...settings, station: { port: 0, accessOffered: true, ...settings.station } }),
    );
  if (!options.library) codeCache?.moveInto(library);

  const app = await _electron.launch({
    executablePath: executable ?? electronPath,
    args: [
      ...sandboxSwitches,
      '--lang=en-US',
      // Chromium drops input until the page is first drawn. A test may act sooner, which no person can.
      '--allow-pre-commit-input',
      ...switches,
      ...(executable ? [] : [shellScript]),
      '--library',
      library,
      ...paths,
    ],
    env: windowEnvironment(),
  });
  const close = async () => {
    await app.close();
    if (options.library) return;
    codeCache?.takeFrom(library);
    rmSync(library, { recursive: true, force: true, maxRetries: 5 });
  };
  try {
    const page = await app.firstWindow();
    const errors = errorsOf(page);
    await page
      .getByRole('tab', { name: 'Worklist' })
      .or(page.getByRole('heading', { name: 'Sign in to' }))
      .waitFor();
    if (size) {
      await app.evaluate(({ BrowserWindow }, { width, height }) => {
        const [window] = BrowserWindow.getAllWindows();
        window.unmaximize();
        window.webContents.setZoomFactor(1);
        window.setContentSize(width, height);
      }, size);
    }
    return {
      app,
      page,
      library,
      errors,
      close,
      port: async () =>
        Number(
          /on port (\d+)/.exec(
            await page
              .locator('.status-bar')
              .getByText(/on port \d+/)
              .first()
              .innerText(),
          )[1],
        ),
      open: async (...filePaths) => {
        await answerOpenDialog(app, filePaths);
        await page.keyboard.press('Control+o');
      },
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Makes the system's open dialog, which Playwright cannot reach, return these paths. */
export function answerOpenDialog(app: ElectronApplication, paths: string[]) {
  return app.evaluate(({ dialog }, filePaths) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths });
  }, paths);
}

/** `launch` starts windows, and `folder` is a temporary folder. Both are cleared up after the test. */
export const test = base.extend<
  { launch: typeof launchWindow; folder: string },
  { display: void; codeCache: CodeCache }
>({
  codeCache: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const cache = new CodeCache();
      await use(cache);
      cache.remove();
    },
    { scope: 'worker' },
  ],
  display: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use, { parallelIndex }) => {
      const leave = parallelIndex > 0 ? await useOwnDisplay() : undefined;
      await use();
      await leave?.();
    },
    { scope: 'worker', auto: true },
  ],
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'viewbox-test-'));
    await use(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },
  page: async ({ page }, use) => {
    const errors = errorsOf(page);
    await use(page);
    base.expect(errors).toEqual([]);
  },
  // Naming `folder` makes it outlive the windows.
  launch: async ({ folder: _folder, codeCache }, use) => {
    const started: Workstation[] = [];
    const start = async (options) => started[started.push(await launchWindow(options, codeCache)) - 1];
    const startOnGpu = async ({ settings = {}, switches = [], ...options }: LaunchOptions = {}) => {
      const workstation = await start({
        ...options,
        settings: { ...settings, viewer: { backEnd: 'gpu', ...settings.viewer } },
        switches: [...ON_LLVMPIPE, ...switches],
      });
      await base.expect(workstation.page.locator('html')).toHaveAttribute('data-back-end', 'gpu matched');
      return workstation;
    };
    await use(onGpu() ? startOnGpu : start);
    for (const workstation of started) await workstation.close();
    base.expect(started.flatMap(({ errors }) => errors)).toEqual([]);
  },
});

/** The active viewport of the tab on show, or the one with this number, counted from 1. */
export const viewportOf = (page: Page, n?: number) =>
  page.locator(`.screen:not([inert]) .viewport${n ? `[aria-label="Viewport ${n}"]` : '[aria-current=true]'}`);

export interface Screenshot {
  width: number;
  height: number;
  /** Red, green and blue at a device pixel of the viewport. */
  at(x: number, y: number): number[];
  /** The same, at fractions of the image's width and height, when it is fitted to the viewport. */
  onImage(u: number, v: number, aspect?: number): number[];
}

/** Waits for the finished picture. In the `gpu` project it fails unless the GPU drew that, and from `source`. */
export async function expectDrawn(within: Locator, source = '') {
  const canvas = within.locator('canvas:not([data-unfinished], .layers *, .magnifier)');
  await canvas.waitFor();
  if (onGpu()) await base.expect(canvas).toHaveAttribute('data-back-end', new RegExp(`^gpu.* ${source}`));
}

/** The whole page, under this style sheet. Skia decodes it several times as fast as a decoder in JavaScript. */
export async function readScreen(page: Page, style: string) {
  const image = await loadImage(await page.screenshot({ style }));
  const { width, height } = image;
  const context = createCanvas(width, height).getContext('2d');
  context.drawImage(image, 0, 0);
  return { width, channels: 4, data: context.getImageData(0, 0, width, height).data };
}

/** What is really on the screen in the viewport, once it shows the image asked for, without the text over it. */
export async function readViewport(page: Page, n?: number): Promise<Screenshot> {
  const stage = viewportOf(page, n).and(page.locator('[aria-busy=false]')).locator('.stage');
  await expectDrawn(stage);
  const style = '.viewport-overlay, .toasts, .tooltip { visibility: hidden }';
  // An element's own screenshot is cut at whole CSS pixels, which need not be whole device pixels.
  const [left, top, width, height] = await stage.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
    const { x, y } = canvas.getBoundingClientRect();
    return [Math.round(x * devicePixelRatio), Math.round(y * devicePixelRatio), canvas.width, canvas.height];
  });
  const { width: stride, data, channels } = await readScreen(page, style);
  const at = (x: number, y: number) => {
    const start = ((top + Math.floor(y)) * stride + left + Math.floor(x)) * channels;
    return [data[start], data[start + 1], data[start + 2]];
  };
  const onImage = (u: number, v: number, aspect = 1) => {
    const fitted = Math.min(height, width / aspect);
    return at(width / 2 + (u - 0.5) * fitted * aspect, height / 2 + (v - 0.5) * fitted);
  };
  return { width, height, at, onImage };
}

/** Makes a request as the page would, to set up what a test is not about. */
export const requestFrom = (page: Page, name: string, input: unknown = {}) =>
  page.evaluate(
    ([name, input]) =>
      new Promise((resolve, reject) => {
        // The page's own IDs are far higher.
        const id = (globalThis.testRequests = (globalThis.testRequests ?? 0) + 1);
        addEventListener('message', ({ data }) => {
          if (data.id !== id) return;
          if (data.type === 'reply') resolve(data.value);
          else reject(new Error(data.message));
        });
        window.viewbox.send([{ id, name, input }]);
      }),
    [name, input],
  );

/** The top bar's menu of Held, Bin, Exams, Jobs and Settings, which carries their badges. */
export const manageMenuOf = (page: Page) => page.locator('.top-bar').getByRole('button', { name: /^Manage/ });

/** Shows a screen or a study, from its tab or from the menu. */
export async function showScreen(page: Page, name: string | RegExp) {
  if (typeof name !== 'string' || !['Held', 'Bin', 'Exams', 'Jobs', 'Settings'].includes(name))
    return page.locator('.top-bar').getByRole('tab', { name }).click();
  await manageMenuOf(page).click();
  await page.getByRole('menuitem', { name, exact: true }).click();
  // Keys are not taken while a menu is open.
  await page.getByRole('menu').waitFor({ state: 'detached' });
}

/** Shows a page of the settings. */
export async function openSettings(page: Page, name: string) {
  await showScreen(page, 'Settings');
  await page.getByRole('navigation').getByRole('button', { name, exact: true }).click();
}
