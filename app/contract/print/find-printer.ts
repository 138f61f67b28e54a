import { RequestError } from '../../base/errors';
import { findNode, nodeAt, type WithNodes } from '../find-node';
import { addressOf, Node } from '../nodes';
import { Printer } from './printers';

/** A printer, and the node as which it is called. */
export interface Target {
  printer: Printer;
  node: Node;
}

export function targetOf(printer: Printer): Target {
  const { name, retries: _retries, retryDelay: _retryDelay, presets: _presets, ...connection } = printer;
  return { printer, node: Node.parse({ ...connection, alias: name }) };
}

/** By ID, name or address. A node, or an address that is no printer's, prints with the stock settings. */
export function findPrinter(
  settings: WithNodes & { print: { printers: Printer[] } },
  reference: string,
): Target {
  const targets = settings.print.printers.map(targetOf);
  const named = (name: string): boolean => name.toLowerCase() === reference.toLowerCase();
  const known =
    targets.find(({ printer }) => printer.id === reference) ??
    targets.find(({ printer }) => named(printer.name)) ??
    targets.find(({ node }) => reference.includes('@') && addressOf(node) === nodeAt(reference).id);
  if (known) return known;
  if (
    !reference.includes('@') &&
    !settings.nodes.known.some(({ id, alias }) => id === reference || named(alias))
  )
    throw new RequestError('not-found', `There is no printer named "${reference}".`);
  const node = findNode(settings, reference);
  if (node.protocol !== 'dimse') throw new RequestError('usage', 'A DICOMweb node cannot print.');
  const { aeTitle, host, port } = node;
  const stock = Printer.parse({ id: '-', name: '-', aeTitle, host, port });
  return {
    printer: { ...stock, id: node.id, name: node.alias },
    node: { ...node, replyTimeout: node.replyTimeout || stock.replyTimeout },
  };
}
