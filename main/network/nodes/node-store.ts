import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { Mutex } from 'async-mutex';
import { RequestError } from '#app/base/errors';
import { findNode } from '#app/contract/find-node';
import type { Node, NodeDraft } from '#app/contract/nodes';
import { CHANGED_MEANWHILE, isSameValue } from '#app/contract/settings-file';
import { writeJsonDurably } from '../../base/files/durable';
import type { SettingsStore } from '../../library/settings-store';
import { readServiceAccount } from './service-account';
import type { Peer } from './peer';

interface Secret {
  value: string;
  /** The servers that it was entered for. It is shown to no other. */
  origins: string[];
  /** For OAuth 2, so that an edit cannot have it sent as a password, or to another token server. */
  use?: string | undefined;
}

const originsOf = ({ url, wadoUrl }: NodeDraft): string[] =>
  [url, wadoUrl].filter(Boolean).map((address) => URL.parse(address)?.origin ?? address);

const useOf = ({ credentials, tokenUrl }: NodeDraft): string | undefined =>
  credentials === 'client-credentials'
    ? tokenUrl
    : credentials === 'service-account'
      ? credentials
      : undefined;

/** The known nodes, which are among the settings, and their passwords and tokens, which are not. */
export class NodeStore {
  private readonly changes = new Mutex();

  constructor(
    private readonly settings: SettingsStore,
    private readonly secretsPath: string,
    private readonly ownTitle: () => string,
    private readonly notify: Peer['notify'],
  ) {}

  private secrets(): Map<string, Secret> {
    if (!existsSync(this.secretsPath)) return new Map();
    try {
      return new Map(
        Object.entries(JSON.parse(readFileSync(this.secretsPath, 'utf8')) as Record<string, Secret>),
      );
    } catch {
      // The parser's own message would quote the file.
      throw new Error(`${this.secretsPath} cannot be read. Remove it, and enter the passwords again.`);
    }
  }

  private secretOf(node: Node): string {
    const secret = node.credentials === 'none' ? undefined : this.secrets().get(node.id);
    if (!secret || secret.use !== useOf(node)) return '';
    return originsOf(node).every((origin) => secret.origins.includes(origin)) ? secret.value : '';
  }

  private async putSecret(id: string, secret: Secret | undefined): Promise<void> {
    const secrets = this.secrets();
    if (secret) secrets.set(id, secret);
    else if (!secrets.delete(id)) return;
    await writeJsonDurably(this.secretsPath, Object.fromEntries(secrets));
  }

  peerFor(node: Node, secret = this.secretOf(node)): Peer {
    return { node, settings: this.settings.current, ownTitle: this.ownTitle(), secret, notify: this.notify };
  }

  /** With `service`, a node that is not set up for it is refused. */
  peer(reference: string, service?: Node['services'][number]): Peer {
    const node = findNode(this.settings.current, reference);
    if (service && !node.services.includes(service))
      throw new RequestError('failed', `"${service}" is not among the services of ${node.alias}.`);
    return this.peerFor(node);
  }

  /** For a job, which holds the ID. */
  peerOfJob(id: string): Peer {
    const { known } = this.settings.current.nodes;
    if (!id.includes('@') && !known.some((node) => node.id === id))
      throw new Error('Its node has been removed.');
    return this.peer(id);
  }

  save(draft: NodeDraft, secret: string | undefined, was?: unknown): Promise<Node> {
    return this.changes.runExclusive(async () => {
      const { known } = this.settings.current.nodes;
      const node = { ...draft, id: draft.id ?? randomUUID() };
      if (was !== undefined && !known.some((one) => one.id === node.id && isSameValue(one, was)))
        throw new RequestError('failed', CHANGED_MEANWHILE);
      if (known.some(({ id, alias }) => id !== node.id && alias.toLowerCase() === node.alias.toLowerCase()))
        throw new RequestError('usage', `There is already a node named "${node.alias}".`);
      if (
        node.commitNode &&
        !known.some(({ id, protocol }) => id === node.commitNode && protocol === 'dimse')
      )
        throw new RequestError('usage', 'The node that is to commit for it is not a known DIMSE node.');
      if (secret && node.credentials === 'service-account') readServiceAccount(secret);
      const isNew = !known.some(({ id }) => id === node.id);
      await this.settings.set(
        {
          'nodes.known': isNew ? [...known, node] : known.map((one) => (one.id === node.id ? node : one)),
        },
        {
          was: { 'nodes.known': known },
          // A node that is refused keeps its password.
          check: async () => {
            if (node.credentials === 'none' || secret === '') await this.putSecret(node.id, undefined);
            else if (secret)
              await this.putSecret(node.id, { value: secret, origins: originsOf(node), use: useOf(node) });
          },
        },
      );
      return node;
    });
  }

  remove(reference: string): Promise<Node> {
    return this.changes.runExclusive(async () => {
      const { known } = this.settings.current.nodes;
      const node = findNode(this.settings.current, reference);
      if (!known.includes(node)) throw new RequestError('not-found', `There is no node at ${reference}.`);
      const dependant = known.find((other) => other !== node && other.commitNode === node.id);
      if (dependant)
        throw new RequestError('failed', `${node.alias} commits for ${dependant.alias}. Change that first.`);
      await this.settings.set({ 'nodes.known': known.filter((other) => other !== node) });
      await this.putSecret(node.id, undefined);
      return node;
    });
  }
}
