import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { pageFile, pageHeaders, READING_WORKER, readerHeaders } from '../../base/files/page-files';

/** The build puts the page beside the engine's folder. */
const FOLDER = join(import.meta.dirname, '../renderer');

/** Those of the build's files whose names change with their contents. */
const isFixed = (path: string): boolean => path.startsWith('/assets/');
const zipped = new Map<string, Promise<Buffer>>();

/** Serves the built page, which holds no data. */
export async function servePage(
  { method, url = '/', headers }: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (method !== 'GET' && method !== 'HEAD')
    return void response.writeHead(405, { Allow: 'GET, HEAD' }).end();
  const path = URL.parse(url, 'http://localhost')?.pathname ?? '';
  const file = pageFile(FOLDER, path === '/' ? '/index.html' : path);
  const body = file && (await readFile(file.path).catch(() => undefined));
  if (!body) return void response.writeHead(404).end();
  const zips = isFixed(path) && /\bgzip\b/.test(String(headers['accept-encoding']));
  if (zips && !zipped.has(file.path)) zipped.set(file.path, promisify(gzip)(body));
  const sent = zips ? await zipped.get(file.path) : body;
  response
    .writeHead(200, {
      ...(READING_WORKER.test(path) ? readerHeaders('') : pageHeaders(file.type, "connect-src 'self'")),
      ...(zips && { 'Content-Encoding': 'gzip' }),
      'Cache-Control': isFixed(path) ? 'max-age=31536000, immutable' : 'no-cache',
      // Together these isolate the page, which its workers need to share memory.
      'Cross-Origin-Embedder-Policy': 'require-corp',
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Resource-Policy': 'same-origin',
      'Referrer-Policy': 'no-referrer',
      Vary: 'Accept-Encoding',
    })
    .end(sent);
}
