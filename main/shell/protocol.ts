import { readFile } from 'node:fs/promises';
import { protocol, session } from 'electron';
import { pageFile, pageHeaders } from '../base/files/page-files';
import { grants, mayListDevices } from './devices';

const SCHEME = 'viewbox';
const ORIGIN = `${SCHEME}://app`;
export const PAGE_URL = `${ORIGIN}/index.html`;

/** Must run before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
  ]);
}

/** Serves the built page from `folder`, and denies it every other address and every permission but one. */
export function servePage(folder: string): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(`${ORIGIN}/`) && pageFile(folder, new URL(url).pathname);
    const body = file && (await readFile(file.path).catch(() => undefined));
    return body
      ? new Response(body, { headers: pageHeaders(file.type) })
      : new Response(null, { status: 404 });
  });

  const { defaultSession } = session;
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !url.startsWith(`${ORIGIN}/`) && !url.startsWith(`blob:${ORIGIN}/`) }),
  );
  defaultSession.setPermissionRequestHandler((contents, permission, answer, details) =>
    answer(grants(contents, permission, 'mediaTypes' in details ? details.mediaTypes : [])),
  );
  defaultSession.setPermissionCheckHandler(mayListDevices);
  defaultSession.on('will-download', (event) => event.preventDefault());
  // The spelling checker would download its dictionaries.
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setSpellCheckerLanguages([]);
}
