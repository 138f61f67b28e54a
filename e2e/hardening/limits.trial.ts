import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from '@playwright/test';
import { readFileHeader } from '#app/dicom/parse-file';
import { memorySource } from '#app/dicom/byte-source';
import { decodeCommand, encodeCommand } from '#main/dimse/command';
import { encodeDataHeader, encodePdu } from '#main/dimse/encode-pdu';
import { propose } from '#main/dimse/negotiation';
import { PduReader } from '#main/dimse/pdu-reader';
import { CT_IMAGE, ctSlice, writeObjects } from '../support/objects.ts';
import { serve, start, temporaryFolder, viewboxJson } from '../support/viewbox.ts';
import { unreadable, unshowable } from './oversized.ts';

const GIB = 2 ** 30;
const cases = Object.entries({ ...unreadable, ...unshowable });

/** The kernel then refuses the process more writable memory than `bytes`, and any file of over 1 GiB. */
const cap = ({ child }, bytes = GIB) =>
  execFileSync('prlimit', [`--pid=${child.pid}`, `--data=${bytes}`, `--fsize=${GIB}`, '--core=0']);

const memoryOf = ({ child }) =>
  readFileSync(`/proc/${child.pid}/status`, 'utf8')
    .match(/Vm(HWM|RSS|Data).*/g)
    .join()
    .replace(/\s+/g, ' ');

async function capped(name, ...args) {
  const [running, started] = [start(args, { timeout: 60_000, killSignal: 'SIGKILL' }), performance.now()];
  cap(running);
  const { status, stderr } = await running.done;
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(`${args[0]} ${name}: ${seconds} s, ${status}, ${stderr.trim().split('\n')[0].slice(-130)}`);
  return { status, stderr: stderr.slice(0, 2000) };
}

test.skip(process.platform !== 'linux', 'The cap needs prlimit.');
test.describe.configure({ timeout: 600_000 });

test('import and render refuse what asks for too much, and the library stays sound', async () => {
  const [folder, library] = [temporaryFolder(), temporaryFolder()];
  for (const [n, [name, [make, outcome]]] of cases.entries()) {
    const path = join(folder, name);
    writeFileSync(path, make(n + 1));
    const args = name in unreadable ? ['import', '--library', library] : ['render', '-o', `${path}.png`];
    expect
      .soft(await capped(name, ...args, path), name)
      .toEqual(
        outcome === 'shown'
          ? { status: 0, stderr: '' }
          : { status: 1, stderr: expect.stringMatching(outcome) },
      );
  }
  const rest = Object.keys(unshowable).map((name) => join(folder, name));
  expect([0, 1]).toContain((await capped('the rest', 'import', '--library', library, ...rest)).status);
  expect(
    (await viewboxJson(library, 'import', ...writeObjects(folder, [ctSlice(1, { study: 2 })]))).stored,
  ).toBe(1);
  expect((await viewboxJson(library, 'check')).problems).toEqual([]);
});

/** Sends bytes once an association is accepted, or at once if no syntax is given, and returns the first answer. */
async function answerTo(port, parts, syntax = undefined) {
  const socket = connect({ host: '127.0.0.1', port });
  await once(socket, 'connect');
  const titles = { calledAeTitle: 'VIEWBOX', callingAeTitle: 'SCANNER' };
  const proposal = { abstractSyntax: CT_IMAGE, transferSyntaxes: [syntax] };
  socket.write(syntax ? encodePdu(propose(titles, [proposal], 16_384)) : Buffer.concat(parts));
  const reader = new PduReader(2 ** 20);
  for await (const chunk of socket)
    for (const pdu of reader.read(chunk)) {
      if (pdu.type === 'A-ASSOCIATE-AC') socket.write(Buffer.concat(parts));
      else return pdu.type === 'P-DATA-TF' ? decodeCommand(pdu.bytes).command : pdu;
    }
}

function* fragments(bytes, command) {
  for (let at = 0; at < bytes.length; at += 16_000) {
    const piece = bytes.subarray(at, at + 16_000);
    yield* [
      encodeDataHeader({ contextId: 1, command, last: at + 16_000 >= bytes.length }, piece.length),
      piece,
    ];
  }
}

test('serve refuses the same from a sender, and goes on receiving', async () => {
  const library = temporaryFolder();
  const server = await serve(library);
  try {
    // The cap counts what is only reserved too, which for the server's threads is about 0.5 GiB.
    cap(server, 2 * GIB);
    const implicit = '1.2.840.10008.1.2';
    for (const [parts, syntax] of [
      [[Buffer.from('0100ffffffff', 'hex')]],
      [[Buffer.from('0400ffffffff', 'hex')], implicit],
      [[...fragments(Buffer.alloc(80_000), true)], implicit],
    ])
      expect((await answerTo(server.port, parts, syntax)).type).toBe('A-ABORT');
    for (const [n, [name, [make, outcome]]] of Object.entries(unreadable).entries()) {
      if (name.endsWith('.zip')) continue;
      const file = make(n + 1);
      const { meta, offset } = readFileHeader(memorySource(file));
      const store = {
        CommandField: 1,
        MessageID: 1,
        AffectedSOPClassUID: CT_IMAGE,
        AffectedSOPInstanceUID: `2.25.1.1.${n + 1}`,
      };
      const parts = [
        ...fragments(encodeCommand(store, true), true),
        ...fragments(file.subarray(offset), false),
      ];
      const answer = await answerTo(server.port, parts, meta.string('TransferSyntaxUID'));
      console.log(
        `serve ${name}: ${answer?.Status?.toString(16)} ${answer?.ErrorComment} ${memoryOf(server)}`,
      );
      expect.soft([0xc000, 0xa900], name).toContain(answer?.Status);
      expect.soft(answer?.ErrorComment, name).toMatch(outcome);
    }
    const good = writeObjects(temporaryFolder(), [ctSlice(1, { study: 2 })]);
    await promisify(execFile)('storescu', ['-aec', 'VIEWBOX', '127.0.0.1', String(server.port), ...good]);
    expect(await viewboxJson(library, 'list')).toMatchObject([{ StudyInstanceUID: '2.25.2' }]);
    expect(server.output.stderr).toMatch(/a PDU of 4294967295 bytes[^]*a command of more than 65536/);
  } finally {
    await server.stop('SIGKILL');
  }
});
