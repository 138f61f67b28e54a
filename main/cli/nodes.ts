import { resolve } from 'node:path';
import { RequestError } from '#app/base/errors';
import { findNode, nodeAt } from '#app/contract/find-node';
import { addressOf, NodeDraft, NodeFields, type Node } from '#app/contract/nodes';
import { parseValue } from './config';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, printLine, printTable, tell } from './output';
import { secretFromInput } from './password';

export interface NodeOptions {
  set?: [string, string][];
  secretStdin?: boolean;
}

function addressFields(address: string): Partial<Node> {
  if (/^https?:\/\//i.test(address)) return { protocol: 'dicomweb', url: address };
  const { protocol, aeTitle, host, port } = nodeAt(address);
  return { protocol, aeTitle, host, port };
}

async function save(
  invocation: Invocation,
  base: Partial<Node>,
  { set = [], secretStdin }: NodeOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const defaults: Record<string, unknown> = NodeFields.parse({ id: '-', alias: '-' });
  const fields: Record<string, unknown> = { ...base };
  for (const [name, text] of set) {
    if (name === 'id' || !Object.hasOwn(defaults, name)) {
      const names = Object.keys(defaults).filter((one) => one !== 'id');
      throw new RequestError('usage', `A node has no field "${name}". It has: ${names.join(', ')}.`);
    }
    if (text && name === 'commitNode')
      fields[name] = findNode(await library.request('settings.get', {}), text).id;
    else fields[name] = text && name.endsWith('File') ? resolve(text) : parseValue(text, defaults[name]);
  }
  const draft = NodeDraft.safeParse(fields);
  if (!draft.success)
    throw new RequestError(
      'usage',
      draft.error.issues.map(({ path, message }) => `${String(path[0])}: ${message}`).join('; '),
    );
  if (secretStdin && draft.data.credentials === 'none')
    throw new RequestError(
      'usage',
      'A secret needs --set credentials=basic, bearer, client-credentials or service-account.',
    );
  const secret = secretStdin ? await secretFromInput() : undefined;
  const node = await library.request('nodes.save', { node: draft.data, secret });
  if (invocation.json) printJson(node);
  return DONE;
}

export function addNode(
  invocation: Invocation,
  alias: string,
  address: string,
  options: NodeOptions,
): Promise<ExitStatus> {
  return save(invocation, { alias, ...addressFields(address) }, options);
}

async function nodeNamed(invocation: Invocation, reference: string): Promise<Node> {
  return findNode(await (await invocation.library()).request('settings.get', {}), reference);
}

export async function editNode(
  invocation: Invocation,
  alias: string,
  options: NodeOptions,
): Promise<ExitStatus> {
  return save(invocation, await nodeNamed(invocation, alias), options);
}

export async function removeNode(invocation: Invocation, node: string): Promise<ExitStatus> {
  await (await invocation.library()).request('nodes.remove', { node });
  if (invocation.json) printJson({ removed: node });
  return DONE;
}

export async function listNodes(invocation: Invocation): Promise<ExitStatus> {
  const { known } = (await (await invocation.library()).request('settings.get', {})).nodes;
  if (invocation.json) printJson(known.map((node) => ({ ...node, address: addressOf(node) })));
  else if (known.length === 0)
    tell('There are no nodes. Add one with "viewbox nodes add ALIAS AET@HOST:PORT".');
  else
    printTable(
      ['Alias', 'Address', 'Services'],
      known.map((node) => [node.alias, addressOf(node), node.services.join(', ')]),
    );
  return DONE;
}

export async function testNode(invocation: Invocation, reference: string): Promise<ExitStatus> {
  const node = await nodeNamed(invocation, reference);
  const draft = node.id.includes('@')
    ? { ...node, id: undefined, alias: node.aeTitle.replaceAll('@', '') || '-' }
    : node;
  const checks = await (await invocation.library()).request('nodes.test', { node: draft });
  if (invocation.json) printJson(checks);
  else
    for (const { name, outcome, message } of checks)
      printLine(`${`${name} `.padEnd(12)}${outcome.padEnd(9)}${message}`);
  return checks.some(({ outcome }) => outcome === 'failed') ? FAILED : DONE;
}
