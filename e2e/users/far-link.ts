import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';

const ip = (...args) => execFileSync('/usr/sbin/ip', args, { stdio: 'pipe' });
const newName = () => `viewbox-${randomBytes(4).toString('hex')}`;

export function mayMakeNamespaces() {
  try {
    const name = newName();
    ip('netns', 'add', name);
    return !!ip('netns', 'delete', name);
  } catch {
    return false;
  }
}

/** From the range for documentation. They exist only inside the two namespaces. */
export const [STATION_ADDRESS, READER_ADDRESS] = ['192.0.2.1', '192.0.2.2'];

const RELAY = `
  const net = require('node:net');
  net.createServer((near) => {
    const far = net.connect({ port: process.argv[2], host: process.argv[3], noDelay: true });
    for (const [a, b] of [[near, far], [far, near]]) a.on('error', () => b.destroy()).pipe(b);
  }).listen(process.argv[1], () => console.log('ready'));`;

/**
 * Two network namespaces, joined by a link that the kernel holds to a rate. A port on loopback leads, as plain TCP
 * and with a delay each way, into the one and over that link to a port in the other.
 */
export async function farLink(folder, stationPort, { megabits, delayMs }) {
  const [station, reader, path] = [newName(), newName(), join(folder, 'relay.sock')];
  for (const name of [station, reader]) ip('netns', 'add', name);
  ip('-n', station, 'link', 'add', 'name', 'wire', 'type', 'veth', 'peer', 'name', 'wire', 'netns', reader);
  for (const [name, address] of Object.entries({ [station]: STATION_ADDRESS, [reader]: READER_ADDRESS })) {
    ip('-n', name, 'address', 'add', `${address}/24`, 'dev', 'wire');
    for (const device of ['lo', 'wire']) ip('-n', name, 'link', 'set', device, 'up');
    const shaping = `qdisc add dev wire root tbf rate ${megabits}mbit burst 32k latency 100ms`;
    execFileSync('/usr/sbin/tc', ['-n', name, ...shaping.split(' ')]);
  }
  const relay = spawn('/usr/sbin/ip', [
    'netns',
    'exec',
    reader,
    'node',
    '-e',
    RELAY,
    path,
    stationPort,
    STATION_ADDRESS,
  ]);
  await once(relay.stdout, 'data');
  const link = { received: 0 };
  const entrance = createServer({ noDelay: true }, (browser) => {
    const far = connect(path).on('data', ({ length }) => (link.received += length));
    for (const [from, to] of [
      [browser, far],
      [far, browser],
    ]) {
      from.on('data', (bytes) => setTimeout(() => to.write(bytes), delayMs)).on('error', () => {});
      from.on('close', () => setTimeout(() => to.end(), delayMs));
    }
  });
  await once(entrance.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(link, {
    port: entrance.address().port,
    /** Goes before a command, to run it at the station's end. */
    atStation: ['/usr/sbin/ip', 'netns', 'exec', station],
    set: (state) => ip('-n', station, 'link', 'set', 'wire', state),
    [Symbol.dispose]() {
      entrance.close();
      relay.kill();
      for (const name of [station, reader]) ip('netns', 'delete', name);
    },
  });
}
