// DCMTK and Orthanc as peers, on loopback, on free ports, from temporary folders.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loopbackOnly } from './loopback.ts';

export const LOOPBACK = '127.0.0.1';

// Without TCP_NODELAY both run up to 20 times slower.
const env = { ...process.env, TCP_NODELAY: '1', PATH: `${process.env.PATH}${delimiter}/usr/sbin` };

function start(program: string, args: (string | number)[]) {
  const child = spawn(program, args.map(String), {
    env: { ...env, ...loopbackOnly() },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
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

export async function isListening(port: number) {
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

interface OrthancOptions {
  /** Serves DICOMweb at `url` and WADO-URI at `wadoUrl`. */
  dicomWeb?: boolean;
  /** The loopback ports of the peers that it knows, by AE title. `know` adds one later. */
  modalities?: Record<string, number>;
  /** Demanded of every HTTP request. */
  credentials?: { user: string; password: string };
}

/** `configuration` is laid over Orthanc's own defaults, which sync every file. */
export async function startOrthanc(
  configuration: Record<string, unknown> = {},
  { dicomWeb, modalities = {}, credentials }: OrthancOptions = {},
) {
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
      DicomModalities: Object.fromEntries(
        Object.entries(modalities).map(([title, itsPort]) => [title, [title, LOOPBACK, itsPort]]),
      ),
      ...(dicomWeb && {
        Plugins: ['/usr/share/orthanc/plugins/libOrthancDicomWeb.so'],
        DicomWeb: { Enable: true, EnableWado: true },
      }),
      ...(credentials && {
        AuthenticationEnabled: true,
        RegisteredUsers: { [credentials.user]: credentials.password },
      }),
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

  const origin = `http://${LOOPBACK}:${httpPort}`;
  const headers = credentials && {
    authorization: `Basic ${btoa(`${credentials.user}:${credentials.password}`)}`,
  };
  async function http(path: string, body?: unknown, method = body === undefined ? 'GET' : 'POST') {
    const response = await fetch(origin + path, {
      method,
      headers,
      body: body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    if (!response.ok)
      throw new Error(`Orthanc answered ${path} with ${response.status}: ${await response.text()}`);
    return response;
  }
  return {
    host: LOOPBACK,
    port,
    url: `${origin}/dicom-web`,
    wadoUrl: `${origin}/wado`,
    http,
    know: (title: string, itsPort: number) => http(`/modalities/${title}`, [title, LOOPBACK, itsPort], 'PUT'),
    json: async (path: string, body?: unknown) => (await http(path, body)).json(),
    [Symbol.asyncDispose]: async () => void (await stop()),
  };
}

/** DCMTK's archive, as ARCHIVE. It answers only the peers in `modalities`, given as loopback ports by AE title. */
export async function startDcmqrscp(modalities: Record<string, number>, ...options: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-dcmqrscp-'));
  const port = await freePort();
  const titles = Object.keys(modalities);
  const file = join(folder, 'dcmqrscp.cfg');
  writeFileSync(
    file,
    [
      `NetworkTCPPort = ${port}\nMaxPDUSize = 131072\nMaxAssociations = 16\nHostTable BEGIN`,
      ...titles.map((title) => `${title} = (${title}, localhost, ${modalities[title]})`),
      `known = ${titles.join(', ')}\nHostTable END\nVendorTable BEGIN\nVendorTable END`,
      `AETable BEGIN\nARCHIVE ${folder} RW (100, 1024mb) known\nAETable END\n`,
    ].join('\n'),
  );
  const { child, ended } = start('dcmqrscp', ['--config', file, ...options]);
  while (child.exitCode === null && !(await isListening(port))) await sleep(50);
  if (child.exitCode !== null) throw new Error(`dcmqrscp did not start:\n${(await ended).output}`);
  return {
    host: LOOPBACK,
    port,
    address: `ARCHIVE@${LOOPBACK}:${port}`,
    async [Symbol.asyncDispose]() {
      child.kill('SIGKILL');
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** DCMTK's worklist provider, as RIS. `items` are DICOM files. */
export async function startWlmscpfs(items: Uint8Array[]) {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-wlmscpfs-'));
  mkdirSync(join(folder, 'RIS'));
  writeFileSync(join(folder, 'RIS', 'lockfile'), '');
  let count = 0;
  const add = (item: Uint8Array) => writeFileSync(join(folder, 'RIS', `${count++}.wl`), item);
  items.forEach(add);
  const port = await freePort();
  const { child, ended } = start('wlmscpfs', ['--single-process', '--keep-char-set', '-dfp', folder, port]);
  while (child.exitCode === null && !(await isListening(port))) await sleep(50);
  if (child.exitCode !== null) throw new Error(`wlmscpfs did not start:\n${(await ended).output}`);
  return {
    port,
    add,
    address: `RIS@${LOOPBACK}:${port}`,
    async [Symbol.asyncDispose]() {
      child.kill('SIGKILL');
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
