import { CommanderError } from 'commander';
import { messageOf, RequestError } from '#app/base/errors';
import { connect, type Connection } from '../engine/connection';
import { libraryPath } from '../engine/location';
import { BAD_USAGE, DONE, FAILED, type ExitStatus } from './invocation';
import { showProgress, tell } from './output';
import { ownPassword } from './password';
import { createProgram, type GlobalOptions } from './program';

let status: ExitStatus = DONE;
let connection: Connection | undefined;

function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
}

const program = createProgram(async (command) => {
  const options = program.opts<GlobalOptions>();
  const root = libraryPath(options.library);
  status = await command({
    libraryPath: root,
    json: options.json ?? false,
    stopRequested,
    library: async () => {
      if (connection) return connection;
      connection = await connect(root, 'command-line');
      const name = options.user ?? process.env.VIEWBOX_USER;
      if (name) await connection.request('users.signIn', { name, password: await ownPassword(name) });
      showProgress(connection);
      connection.on(
        'notice.added',
        ({ isOfLibrary, message }) => isOfLibrary && program.args[0] !== 'serve' && tell(message),
      );
      return connection;
    },
  });
});

// The launcher was killed outright, which must end this process as abruptly: the library is safe at any instant.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
// On Windows the launcher passes on a signal as a message.
process.on('message', ({ signal }: { signal: NodeJS.Signals }) => {
  if (!process.emit(signal, signal)) process.exit(FAILED);
});
// A closed pipe, as after `| head`, is not an error.
process.stdout.on('error', () => undefined);
process.stderr.on('error', () => undefined);

try {
  await program.parseAsync(process.argv.slice(2), { from: 'user' });
} catch (error) {
  if (error instanceof CommanderError) {
    status = error.exitCode === 0 ? DONE : BAD_USAGE;
  } else {
    tell(messageOf(error));
    status = error instanceof RequestError && error.kind === 'usage' ? BAD_USAGE : FAILED;
  }
}
await connection?.close();
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
);
process.exit(status);
