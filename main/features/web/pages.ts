import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { pageFile, pageHeaders } from '../../base/files/page-files';

/** The build puts the page beside the engine's folder. */
const FOLDER = join(import.meta.dirname, '../renderer');

/** Serves the built page, which holds no data. */
export async function servePage(
  { method, url = '/' }: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (method !== 'GET' && method !== 'HEAD')
    return void response.writeHead(405, { Allow: 'GET, HEAD' }).end();
  const path = URL.parse(url, 'http://localhost')?.pathname ?? '';
  const file = pageFile(FOLDER, path === '/' ? '/index.html' : path);
  const body = file && (await readFile(file.path).catch(() => undefined));
  if (!body) return void response.writeHead(404).end();
  response
    .writeHead(200, {
      ...pageHeaders(file.type, "connect-src 'self'"),
      'Cache-Control': 'no-cache',
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Resource-Policy': 'same-origin',
      'Referrer-Policy': 'no-referrer',
    })
    .end(body);
}
