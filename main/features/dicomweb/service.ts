import type { IncomingMessage, ServerResponse } from 'node:http';
import { TLSSocket } from 'node:tls';
import { RequestError, type FailureKind } from '#app/base/errors';
import { DICOMWEB_PATH } from '#app/contract/browser';
import { requests, type RequestName } from '#app/contract/requests';
import { explain } from '../../base/files/system-errors';
import { demand } from '../../base/guard';
import { traceOf } from '../../base/log';
import { OpenFiles } from '../../codecs/pictures/open-files';
import { TooManyAttempts } from '../../core/access/attempts';
import { Recent } from '../../core/access/viewings';
import { parseAccept } from './accept';
import { serveBulkData, serveFrames, wantsBulkData } from './bulk-data';
import type { DicomwebCore, Transaction } from './context';
import { Credentials } from './credentials';
import { admitOrigin, GUARD_HEADERS, isBrowser, PREFLIGHT_HEADERS } from './cross-origin';
import { serveMetadata } from './metadata';
import { serveRendered, serveThumbnail } from './rendered';
import { HttpError, Reply } from './reply';
import { serveObjects } from './retrieve';
import { serveSearch } from './search';
import { serveStore } from './store';
import { parsePath, type Resource, type Target } from './target';
import { serveUri } from './wado-uri';

const statuses: Record<FailureKind, number> = {
  usage: 400,
  'not-found': 404,
  refused: 403,
  failed: 500,
  disconnected: 503,
};

function httpErrorOf(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof TooManyAttempts)
    return new HttpError(429, error.message, { 'Retry-After': String(error.minutes * 60) });
  return new HttpError(error instanceof RequestError ? statuses[error.kind] : 500, explain(error));
}

const unauthorized = ({ headers }: IncomingMessage): HttpError =>
  new HttpError(401, 'Give a user’s name and password by HTTP Basic, or a token as Bearer.', {
    'WWW-Authenticate': isBrowser(headers)
      ? 'Bearer realm="Viewbox"'
      : 'Basic realm="Viewbox", charset="UTF-8"',
  });

/** The request of the contract whose access rule holds. */
function likeRequest(method: string | undefined, resource: Resource, target: Target): RequestName {
  const takesObjects =
    (resource.kind === 'search' && resource.level === 'study') ||
    (resource.kind === 'objects' && !target.seriesUid);
  if (method === 'POST' && takesObjects) return 'objects.store';
  if (method === 'GET') return resource.kind === 'search' ? 'studies.search' : 'objects.read';
  throw new HttpError(405, 'The resource does not take this method.', {
    Allow: takesObjects ? 'GET, POST' : 'GET',
  });
}

/** The studies service and the URI service of PS3.18. */
export class DicomwebService {
  private readonly credentials: Credentials;
  private readonly recorded = new Recent();
  private readonly files = new OpenFiles();
  private readonly running = new Map<ServerResponse, Promise<void>>();

  constructor(private readonly core: DicomwebCore) {
    this.credentials = new Credentials(core);
  }

  async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const reply = new Reply(response);
    const answered = this.answer(request, response, reply).catch((error: unknown) => {
      const failure = httpErrorOf(error);
      if (failure.status >= 500 && !response.destroyed)
        this.core.log.warn({ event: 'dicomweb-failed', ...traceOf(error) });
      reply.fail(failure);
    });
    this.running.set(response, answered);
    await answered.finally(() => this.running.delete(response));
  }

  /** Waits for the objects that are on their way into the library. */
  async close(): Promise<void> {
    for (const response of this.running.keys()) response.destroy();
    await Promise.allSettled(this.running.values());
    this.files.close();
  }

  private async answer(request: IncomingMessage, response: ServerResponse, reply: Reply): Promise<void> {
    const { core } = this;
    const { headers, socket, method } = request;
    const left = new AbortController();
    response.once('close', () => left.abort()).setHeaders(new Map(Object.entries(GUARD_HEADERS)));
    const { origin } = new URL(`http${socket instanceof TLSSocket ? 's' : ''}://${headers.host}`);
    admitOrigin(headers, response, [origin, ...core.library.settings().browser.dicomwebOrigins]);
    if (method === 'OPTIONS' && headers.origin) return void response.writeHead(204, PREFLIGHT_HEADERS).end();

    const address = (socket.remoteAddress ?? 'unknown').replace(/^::ffff:/, '');
    const proof = await this.credentials.prove(headers.authorization, address);
    const holder = proof();
    if (!holder) throw unauthorized(request);
    const caller = { via: 'browser', user: holder.account.name, address } as const;
    const { pathname, searchParams: parameters } = new URL(request.url!, origin);
    const { target, resource } = parsePath(pathname.slice(DICOMWEB_PATH.length));
    const like = likeRequest(method, resource, target);

    const means = holder.tokenName ? `, with the token "${holder.tokenName}"` : '';
    const transaction: Transaction = {
      core,
      request,
      reply,
      target,
      parameters,
      root: origin + DICOMWEB_PATH,
      // A plus sign, as in application/dicom+json, is seldom escaped.
      accepted: parseAccept(parameters.get('accept')?.replace('dicom ', 'dicom+') ?? headers.accept),
      peer: `${caller.user} at ${address}`,
      signal: left.signal,
      checkAccess(as = like) {
        if (!core.library.settings().browser.dicomweb)
          throw new HttpError(503, 'DICOMweb has been turned off.');
        const account = proof()?.account;
        if (!account) throw unauthorized(request);
        demand({ standing: { accounts: true, account }, caller }, requests[as].access);
      },
      record: (action, detail, studyUid) => core.audit.record(caller, action, detail + means, [studyUid]),
      recordOnce: (action, detail, studyUid) => {
        if (this.recorded.add(JSON.stringify([caller, means, action, detail, studyUid])))
          transaction.record(action, detail, studyUid);
      },
    };
    await core.library.ready;
    transaction.checkAccess();
    return like === 'objects.store' ? serveStore(transaction) : this.retrieve(transaction, resource);
  }

  private retrieve(transaction: Transaction, resource: Resource): Promise<void> {
    switch (resource.kind) {
      case 'search':
        return serveSearch(transaction, resource.level);
      case 'objects':
        return wantsBulkData(transaction) ? serveBulkData(transaction, 'all') : serveObjects(transaction);
      case 'metadata':
        return serveMetadata(transaction);
      case 'bulkdata':
        return serveBulkData(transaction, resource.path.length > 0 ? resource.path : 'all');
      case 'pixeldata':
        return serveBulkData(transaction, 'pixels');
      case 'frames':
        return serveFrames(transaction, resource.frames, this.files);
      case 'rendered':
        return serveRendered(transaction, resource.frames);
      case 'thumbnail':
        return serveThumbnail(transaction, resource.frames);
      case 'uri':
        return serveUri(transaction);
    }
  }
}
