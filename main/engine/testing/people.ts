import { setImmediate } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { ctSlice, scratchFolder } from '../../library/testing/harness';
import { openEngine } from '../engine';

/** An engine with the studies 2.25.1 and 2.25.2, and ways to be several people at it. */
export async function openStation() {
  const { core, server } = await openEngine(scratchFolder());
  // A change of users is followed up a turn later.
  onTestFinished(() => setImmediate().then(() => server.close(undefined)));
  core.start();

  function attach(via = 'window') {
    const [calls, events, closers] = [[], [], []];
    let receive;
    const channel = {
      send({ type, id, result, message, kind, event }) {
        if (type === 'event') events.push(event);
        if (type === 'reply') calls[id].resolve(result);
        if (type === 'failure') calls[id].reject(Object.assign(new Error(message), { kind }));
      },
      onMessage: (listener) => (receive = listener),
      onClose: (listener) => closers.push(listener),
      close: async () => closers.forEach((closer) => closer()),
    };
    const session = server.attach(channel, { via, user: 'login' });
    const ask = (name, input = {}) => {
      receive({ type: 'request', id: calls.push(Promise.withResolvers()) - 1, name, input });
      return calls.at(-1).promise;
    };
    return Object.assign(ask, {
      heard: (name) => events.filter((event) => event.name === name).map(({ payload }) => payload),
      leave: channel.close,
      /** Without the password, which takes long to check. */
      become: (name) => void (session.ticket = core.accounts.issueTicket(name, '')),
      drafts: (draftKey = '2.25.1') => ask('drafts.get', { draftKey }),
      put: (values, draftKey = '2.25.1') => ask('drafts.put', { draftKey, values }),
    });
  }

  const anyone = attach();
  await anyone('objects.store', { files: [1, 2].map((study) => encodeFile(ctSlice(1, { study }))) });
  async function addUser(name, role = 'reader', via = 'window') {
    await core.accounts.add({ name, role, fullName: '' }, `${name} password`);
    const ask = attach(via);
    ask.become(name);
    return ask;
  }
  return { core, anyone, attach, addUser };
}
