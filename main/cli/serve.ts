import type { BrowserStatus } from '#app/contract/station';
import { FAILED, DONE, type ExitStatus, type Invocation } from './invocation';
import { printLine, tell } from './output';

export interface ServeOptions {
  host?: string;
  port?: number;
  aet?: string;
  hl7Port?: number;
}

/** Tells each change once. A station with no screen has nowhere else to say why its page is out of reach. */
function browserTeller(): (status: BrowserStatus | undefined) => void {
  let told: string[] = [];
  return (status) => {
    const { url, others = [], dicomwebUrl, fingerprint, error } = status ?? {};
    const lines = [
      error || (url && `Browser access is at ${[url, ...others].join(' and ')}`),
      dicomwebUrl && `DICOMweb is at ${dicomwebUrl}`,
      fingerprint && `The certificate has the SHA-256 fingerprint ${fingerprint}`,
    ].map((line) => line ?? '');
    const ended = ['Browser access is off.', 'DICOMweb is not served.'];
    for (const [i, line] of lines.entries())
      if (line !== (told[i] ?? '') && (line || ended[i])) tell(line || ended[i]!);
    told = lines;
  };
}

export async function serve(
  invocation: Invocation,
  { host, port, aet, hl7Port }: ServeOptions,
): Promise<ExitStatus> {
  const stopped = invocation.stopRequested();
  const library = await invocation.library();
  library.on('notice.added', ({ subject, message }) => tell(`${subject}: ${message}`));
  const status = await library.request('station.listen', { host, port, aeTitle: aet, hl7Port });
  if (status.error) {
    tell(status.error);
    return FAILED;
  }
  const { listeners, browser, hl7 } = await library.request('station.ready', {});
  if (hl7?.port || hl7?.error) tell(hl7.error || `HL7 is on port ${hl7.port} of ${hl7.host}.`);
  if (hl7?.error && hl7Port !== undefined) return FAILED;
  // If the engine restarts, a port that the system chose must not change under the senders.
  if (port === 0 || hl7Port === 0)
    library.on(
      'reconnected',
      () =>
        void library
          .request('station.listen', {
            host,
            port: port === 0 ? status.port : port,
            aeTitle: aet,
            hl7Port: hl7Port === 0 ? hl7?.port : hl7Port,
          })
          .catch(() => undefined),
    );
  const tellOfBrowser = browserTeller();
  tellOfBrowser(browser);
  library.on('station.changed', (now) => tellOfBrowser(now.browser));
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
        hl7Port: hl7?.port || undefined,
        browserUrl: browser?.url || undefined,
        dicomwebUrl: browser?.dicomwebUrl,
        browserFingerprint: browser?.fingerprint,
      }),
    );
    tell(`listening on ${address}`);
  } else {
    printLine(`listening on ${address}`);
  }
  await stopped;
  return DONE;
}
