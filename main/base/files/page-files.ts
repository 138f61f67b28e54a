import { extname, join, sep } from 'node:path';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  // Radix adds a style element while a dialog is open.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' blob: data:",
  'media-src blob:',
  "font-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

const types: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.woff2': 'font/woff2',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.wasm': 'application/wasm',
};

/** The file of the built page that a URL's path names, if it is one that may be served. */
export function pageFile(folder: string, pathname: string): { path: string; type: string } | undefined {
  const path = join(folder, pathname);
  const type = types[extname(path)];
  return type && path.startsWith(folder + sep) ? { path, type } : undefined;
}

export const pageHeaders = (type: string, ...morePolicy: string[]): Record<string, string> => ({
  'Content-Type': type,
  'Content-Security-Policy': [...POLICY, ...morePolicy].join('; '),
  'X-Content-Type-Options': 'nosniff',
});

/** The script of the workers that read frames. A worker is under the policy of its own script, not the page's. */
export const READING_WORKER = /\/assets\/reading-worker-[\w-]+\.js$/;

export const readerHeaders = (frameOrigin: string): Record<string, string> => ({
  ...pageHeaders(types['.js']!),
  'Content-Security-Policy': `default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self' ${frameOrigin}`,
});
