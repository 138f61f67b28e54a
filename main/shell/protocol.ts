import { readFile } from 'node:fs/promises';
import { protocol, session } from 'electron';
import { pageFile, pageHeaders, READING_WORKER, readerHeaders } from '../base/files/page-files';
import { grants, mayListDevices } from './devices';

const SCHEME = 'viewbox';
export const PAGE_ORIGIN = `${SCHEME}://app`;
export const PAGE_URL = `${PAGE_ORIGIN}/index.html`;

/** Must run before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true, supportFetchAPI: true } },
  ]);
}

/** Serves the built page from `folder`, and denies it every permission but one, and every other address but that of frames. */
export function servePage(folder: string, frameOrigin: () => string | undefined): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(`${PAGE_ORIGIN}/`) && pageFile(folder, new URL(url).pathname);
    const body = file && (await readFile(file.path).catch(() => undefined));
    if (!body) return new Response(null, { status: 404 });
    const origin = READING_WORKER.test(url) && frameOrigin();
    return new Response(body, { headers: origin ? readerHeaders(origin) : pageHeaders(file.type) });
  });

  const { defaultSession } = session;
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) => {
    const allowed = [PAGE_ORIGIN, `blob:${PAGE_ORIGIN}`, frameOrigin()];
    answer({ cancel: !allowed.some((origin) => origin && url.startsWith(`${origin}/`)) });
  });
  defaultSession.setPermissionRequestHandler((contents, permission, answer, details) =>
    answer(grants(contents, permission, 'mediaTypes' in details ? details.mediaTypes : [])),
  );
  defaultSession.setPermissionCheckHandler(mayListDevices);
  defaultSession.on('will-download', (event) => event.preventDefault());
  // The spelling checker would download its dictionaries.
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setSpellCheckerLanguages([]);
}
