// The least that a durable receiver can do: it writes each data set to a file, syncs it and its name, and
// answers. It checks and indexes nothing, and understands only what storescu sends. Prints its port.
import { closeSync, fsync, openSync, writevSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';

const folder = process.argv[2];
const folderDescriptor = openSync(folder, 'r');
const sync = promisify(fsync);
let files = 0;

const u32 = (value) => Buffer.from([value >>> 24, value >>> 16, value >>> 8, value]);
const pdu = (type, body) => Buffer.concat([Buffer.from([type, 0]), u32(body.length), body]);
const item = (type, body) => Buffer.concat([Buffer.from([type, 0, body.length >> 8, body.length]), body]);

function* items(bytes) {
  for (let at = 0; at < bytes.length; at += 4 + bytes.readUInt16BE(at + 2))
    yield { type: bytes[at], body: bytes.subarray(at + 4, at + 4 + bytes.readUInt16BE(at + 2)) };
}

/** Takes the first syntax of every context. */
function accept(request) {
  const answers = [...items(request.subarray(68))].map(({ type, body }) => {
    if (type === 0x50) return item(0x50, item(0x51, u32(131_072)));
    if (type !== 0x20) return item(type, body);
    const syntax = [...items(body.subarray(4))][1].body;
    return item(0x21, Buffer.concat([Buffer.from([body[0], 0, 0, 0]), item(0x40, syntax)]));
  });
  return pdu(2, Buffer.concat([request.subarray(0, 68), ...answers]));
}

function success(context, messageId) {
  const element = (number, value) => [0, 0, number & 255, number >> 8, 2, 0, 0, 0, value & 255, value >> 8];
  const fields = [
    element(0x100, 0x8001),
    element(0x120, messageId),
    element(0x800, 0x101),
    element(0x900, 0),
  ];
  const command = Buffer.from([0, 0, 0, 0, 4, 0, 0, 0, 40, 0, 0, 0, ...fields.flat()]);
  return pdu(4, Buffer.concat([u32(command.length + 2), Buffer.from([context, 3]), command]));
}

async function serve(socket) {
  const chunks = socket[Symbol.asyncIterator]();
  let rest = Buffer.alloc(0);
  const take = async (length) => {
    const parts = [];
    for (let left = length; left > 0; left -= parts.at(-1).length) {
      if (rest.length === 0) rest = (await chunks.next()).value;
      parts.push(rest.subarray(0, left));
      rest = rest.subarray(parts.at(-1).length);
    }
    return parts;
  };
  let [messageId, file] = [0, 0];
  for (;;) {
    const header = Buffer.concat(await take(6));
    const length = header.readUInt32BE(2);
    if (header[0] === 5) return socket.end(pdu(6, u32(0)));
    if (header[0] === 1) {
      socket.write(accept(Buffer.concat(await take(length))));
      continue;
    }
    const [context, control] = Buffer.concat(await take(6)).subarray(4);
    const parts = await take(length - 6);
    if (control & 1) {
      const command = Buffer.concat(parts);
      messageId = command.readUInt16LE(command.indexOf('0000100102000000', 'hex') + 8);
      file = openSync(join(folder, `${files++}.dcm`), 'wx');
      continue;
    }
    writevSync(file, parts);
    if (!(control & 2)) continue;
    await Promise.all([sync(file), sync(folderDescriptor)]);
    closeSync(file);
    socket.write(success(context, messageId));
  }
}

const server = createServer({ noDelay: true }, serve);
server.listen(0, '127.0.0.1', () => console.log(server.address().port));
