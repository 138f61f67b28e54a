import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Feature } from '../../core/feature';
import type { DicomwebCore } from './context';
import type { DicomwebService } from './service';

export interface DicomwebFeature extends Feature {
  /** Answers a request for a path under `DICOMWEB_PATH`, whose host name has been checked. It never rejects. */
  serve(request: IncomingMessage, response: ServerResponse): Promise<void>;
}

/** The library as a DICOMweb origin server, and the tokens by which programs sign in to it. */
export function dicomwebFeature(core: DicomwebCore): DicomwebFeature {
  const { accounts, audit } = core;
  const changed = { name: 'users.changed', payload: {} } as const;
  let service: Promise<DicomwebService> | undefined;
  return {
    handlers: {
      'tokens.list': () => accounts.tokens.list(),
      'tokens.add': (wanted, { caller }) => {
        const token = accounts.tokens.add(wanted);
        audit.record(caller, 'accounts', `Made the token "${wanted.name}" for ${wanted.user}`);
        core.broadcast(changed);
        return { token };
      },
      'tokens.revoke': ({ name }, { caller }) => {
        accounts.tokens.revoke(name);
        audit.record(caller, 'accounts', `Revoked the token "${name}"`);
        core.broadcast(changed);
      },
    },
    async serve(request, response) {
      if (!core.library.settings().browser.dicomweb) return void response.writeHead(404).end();
      service ??= import('./service').then(({ DicomwebService }) => new DicomwebService(core));
      await service.then((loaded) => loaded.serve(request, response)).catch(() => response.destroy());
    },
    stop: async () => (await service)?.close(),
  };
}
