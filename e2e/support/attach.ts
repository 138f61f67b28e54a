import { dialOwner, socketChannel } from '#main/engine/local-socket';

/** Attaches to the library's owner as a window would, and gives the way to make requests. */
export async function attach(library) {
  const { socket, token } = await dialOwner(library);
  const channel = socketChannel(socket);
  const calls = [];
  channel.onMessage(({ type, id, result, message }) => {
    if (type === 'reply') calls[id].resolve(result);
    if (type === 'failure') calls[id].reject(new Error(message));
  });
  channel.send({ type: 'hello', caller: { via: 'window', user: 'test' }, token });
  return (name, input = {}) =>
    new Promise((resolve, reject) =>
      channel.send({ type: 'request', id: calls.push({ resolve, reject }) - 1, name, input }),
    );
}
