import { randomUUID } from 'node:crypto';
import {
  chmodSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createConnection, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { makePrivateFile } from '#native/files/private';
import type { Channel } from '../base/messages';

const OWNER_FILE = 'owner.json';
const SOCKET_NAME = 'owner.sock';
/** Unix limits a socket's path to about 104 bytes. */
const MAX_SOCKET_PATH = 100;
const MAX_MESSAGE_BYTES = 2 ** 31;

/** Where the library's owner listens. Only this user can read the file, and so learn the token. */
export interface OwnerAddress {
  socket: string;
  token: string;
}

export function socketChannel<In, Out>(socket: Socket): Channel<In, Out> {
  socket.on('error', () => socket.destroy());
  return {
    send(message) {
      const body = serialize(message);
      const header = Buffer.allocUnsafe(4);
      header.writeUInt32LE(body.length);
      socket.cork();
      socket.write(header);
      socket.write(body);
      socket.uncork();
    },
    onMessage(listener) {
      let chunks: Buffer[] = [];
      let [buffered, wanted] = [0, -1];
      const take = (length: number): Buffer => {
        const all = chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
        chunks = [all.subarray(length)];
        buffered -= length;
        return all.subarray(0, length);
      };
      socket.on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        buffered += chunk.length;
        while (!socket.destroyed && buffered >= (wanted < 0 ? 4 : wanted)) {
          if (wanted < 0) {
            wanted = take(4).readUInt32LE();
            if (wanted > MAX_MESSAGE_BYTES) socket.destroy();
            continue;
          }
          let message: In;
          try {
            message = deserialize(take(wanted)) as In;
          } catch {
            socket.destroy();
            return;
          }
          wanted = -1;
          listener(message);
        }
      });
    },
    onClose: (listener) => void socket.on('close', listener),
    close: () =>
      new Promise((resolve) => {
        if (socket.destroyed) return resolve();
        // A peer that is suspended never reads what is left.
        const giveUp = setTimeout(() => socket.destroy(), 5000);
        socket.once('close', () => resolve(clearTimeout(giveUp))).end(() => socket.destroy());
      }),
  };
}

function readAddress(root: string): OwnerAddress | undefined {
  try {
    return JSON.parse(readFileSync(join(root, OWNER_FILE), 'utf8')) as OwnerAddress;
  } catch {
    return undefined;
  }
}

/** Ties the token to the folder, so that a copy of a library in use never attaches to the original's owner. */
export function proofFor(root: string, token: string): string {
  return `${token} ${realpathSync(root)}`;
}

/** Undefined when no owner answers. */
export function dialOwner(root: string): Promise<{ socket: Socket; token: string } | undefined> {
  const address = readAddress(root);
  if (typeof address?.socket !== 'string') return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const socket = createConnection(
      address.socket === SOCKET_NAME ? join(root, SOCKET_NAME) : address.socket,
    );
    socket.once('connect', () => resolve({ socket, token: proofFor(root, address.token) }));
    socket.once('error', () => resolve(undefined));
  });
}

function removeTraces(root: string, socket?: string): void {
  rmSync(join(root, OWNER_FILE), { force: true });
  rmSync(join(root, SOCKET_NAME), { force: true });
  if (!socket || !basename(dirname(socket)).startsWith('viewbox-')) return;
  try {
    rmdirSync(dirname(socket));
  } catch {
    // Already gone.
  }
}

function bind(path: string, accept: (socket: Socket) => void): Promise<() => void> {
  return new Promise((resolve, reject) => {
    const server = createServer(accept).on('error', reject);
    server.listen(path, () => {
      if (process.platform !== 'win32') chmodSync(path, 0o600);
      resolve(() => server.close());
    });
  });
}

/** Call this only while holding the library's lock. Returns a function that stops listening. */
export async function listenAsOwner(
  root: string,
  token: string,
  accept: (socket: Socket) => void,
): Promise<() => void> {
  removeTraces(root);
  const inside = join(root, SOCKET_NAME);
  let socket = SOCKET_NAME;
  const fits = process.platform !== 'win32' && Buffer.byteLength(inside) <= MAX_SOCKET_PATH;
  // Some file systems cannot hold a socket.
  let stop = fits ? await bind(inside, accept).catch(() => undefined) : undefined;
  if (!stop) {
    const base = Buffer.byteLength(tmpdir()) < MAX_SOCKET_PATH - 30 ? tmpdir() : '/tmp';
    socket =
      process.platform === 'win32'
        ? `\\\\.\\pipe\\viewbox-${randomUUID()}`
        : join(mkdtempSync(join(base, 'viewbox-')), SOCKET_NAME);
    stop = await bind(socket, accept);
  }
  try {
    makePrivateFile(join(root, OWNER_FILE));
    writeFileSync(join(root, OWNER_FILE), JSON.stringify({ socket, token } satisfies OwnerAddress));
  } catch {
    // On a full disk others cannot attach, but the library must still open so that space can be freed.
  }
  return () => {
    stop();
    removeTraces(root, socket);
  };
}
