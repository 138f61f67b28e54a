import { FAILED, DONE, type ExitStatus, type Invocation } from './invocation';
import { printLine, tell } from './output';

export interface ServeOptions {
  host?: string;
  port?: number;
  aet?: string;
}

export async function serve(invocation: Invocation, { host, port, aet }: ServeOptions): Promise<ExitStatus> {
  const stopped = invocation.stopRequested();
  const library = await invocation.library();
  library.on('notice.added', ({ subject, message }) => tell(`${subject}: ${message}`));
  const status = await library.request('station.listen', { host, port, aeTitle: aet });
  if (status.error) {
    tell(status.error);
    return FAILED;
  }
  // If the engine restarts, a port that the system chose must not change under the senders.
  if (port === 0)
    library.on(
      'reconnected',
      () =>
        void library
          .request('station.listen', { host, port: status.port, aeTitle: aet })
          .catch(() => undefined),
    );
  const { listeners, browser } = await library.request('station.ready', {});
  if (browser.url || browser.error) tell(browser.error || `Browser administration is at ${browser.url}`);
  for (const other of listeners) {
    if (other.error) tell(other.error);
    else if (other.port !== status.port)
      tell(
        `Port ${other.port} serves ${other.services.join(', ')} as ${other.aeTitle}${other.tls === 'off' ? '' : ', with TLS'}.`,
      );
  }
  const address = `${status.host.includes(':') ? `[${status.host}]` : status.host}:${status.port}`;
  if (invocation.json) {
    printLine(
      JSON.stringify({
        aeTitle: status.aeTitle,
        host: status.host,
        port: status.port,
        browserUrl: browser.url || undefined,
      }),
    );
    tell(`listening on ${address}`);
  } else {
    printLine(`listening on ${address}`);
  }
  await stopped;
  return DONE;
}
