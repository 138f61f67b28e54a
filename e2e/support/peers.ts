// DCMTK and Orthanc as peers, on loopback, on free ports, from temporary folders.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const LOOPBACK = '127.0.0.1';

// Without TCP_NODELAY both run up to 20 times slower.
const env = { ...process.env, TCP_NODELAY: '1', PATH: `${process.env.PATH}${delimiter}/usr/sbin` };

function start(program: string, args: (string | number)[]) {
  const child = spawn(program, args.map(String), { env, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  return { child, ended: once(child, 'close').then(([status]) => ({ status, output })) };
}

/** Resolves with the status and everything printed, whether or not the tool succeeds. */
export function runTool(program: string, ...args: (string | number)[]) {
  return start(program, args).ended;
}

export const echoscu = (port: number, ...options: string[]) =>
  runTool('echoscu', '-aec', 'VIEWBOX', ...options, LOOPBACK, port);

export const storescu = (port: number, paths: string[], ...options: string[]) =>
  runTool('storescu', '-aec', 'VIEWBOX', ...options, LOOPBACK, port, ...paths);

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function isListening(port: number) {
  const socket = connect({ host: LOOPBACK, port });
  try {
    return await once(socket, 'connect').then(
      () => true,
      () => false,
    );
  } finally {
    socket.destroy();
  }
}

/** storescp listens on every address, so here each loopback connection is handed to one in inetd mode. */
export async function startStorescp(...options: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-storescp-'));
  const children = [];
  const server = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
    const child = spawn('storescp', ['--inetd', '-od', folder, ...options], {
      env,
      stdio: [socket, 'ignore', 'ignore'],
    });
    children.push({ child, ended: once(child, 'close') });
    socket.destroy();
  }).listen(0, LOOPBACK);
  await once(server, 'listening');
  return {
    host: LOOPBACK,
    port: server.address().port as number,
    folder,
    async [Symbol.asyncDispose]() {
      server.close();
      await Promise.all(children.map(({ child, ended }) => (child.kill(), ended)));
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** `configuration` is laid over Orthanc's own defaults, which sync every file. */
export async function startOrthanc(configuration: Record<string, unknown> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-orthanc-'));
  const [port, httpPort] = [await freePort(), await freePort()];
  const file = join(folder, 'orthanc.json');
  writeFileSync(
    file,
    JSON.stringify({
      StorageDirectory: folder,
      IndexDirectory: folder,
      DicomAet: 'ORTHANC',
      DicomPort: port,
      HttpPort: httpPort,
      RemoteAccessAllowed: false,
      ...configuration,
    }),
  );
  const { child, ended } = start('Orthanc', [file]);
  const stop = async () => {
    child.kill('SIGKILL');
    const { output } = await ended;
    rmSync(folder, { recursive: true, force: true });
    return output;
  };
  let alive = true;
  ended.catch(() => {}).finally(() => (alive = false));
  // The web server is the last part to start.
  while (alive && !(await isListening(httpPort))) await sleep(50);
  if (!alive) throw new Error(`Orthanc did not start:\n${await stop()}`);

  async function http(path: string, body?: unknown) {
    const init =
      body === undefined
        ? {}
        : { method: 'POST', body: body instanceof Uint8Array ? body : JSON.stringify(body) };
    const response = await fetch(`http://${LOOPBACK}:${httpPort}${path}`, init);
    if (!response.ok)
      throw new Error(`Orthanc answered ${path} with ${response.status}: ${await response.text()}`);
    return response;
  }
  return {
    host: LOOPBACK,
    port,
    http,
    json: async (path: string, body?: unknown) => (await http(path, body)).json(),
    [Symbol.asyncDispose]: async () => void (await stop()),
  };
}
