import { accessSync, constants, statSync } from 'node:fs';
import { BASIC_PROFILE } from '#app/contract/deidentify/profiles';
import { optionalMppsKeys } from '#app/contract/exams/settings';
import { findNode } from '#app/contract/find-node';
import type { Node } from '#app/contract/nodes';
import { OWN_ORDERS } from '#app/contract/rules/rules';
import type { SettingKey, Settings } from '#app/contract/settings';
import { flatten } from '#app/contract/settings-file';
import { isKnownCharacterSet } from '#app/dicom/decode-text';
import { allWorklistKeys } from '#app/dicom/worklist-keys';

/** The settings as settings.json holds them, by section and name. */
export type Chosen = Record<string, Record<string, unknown>>;

/** A name in a setting that stands for nothing. */
export interface UnknownName {
  key: SettingKey | 'settings.json';
  name: string;
  kind: Kind;
}

/** Gives the name as it is to be stored, or undefined if nothing has it. */
type Lookup = (name: string, settings: Settings) => string | undefined;

const nodeWhere =
  (fits: (node: Node, known: boolean) => boolean): Lookup =>
  (name, settings) => {
    try {
      const node = findNode(settings, name);
      return fits(node, settings.nodes.known.includes(node)) ? node.id : undefined;
    } catch {
      return undefined;
    }
  };
const dimsePeer = nodeWhere(({ protocol }) => protocol === 'dimse');

const among = (names: readonly string[], name: string): string | undefined =>
  names.find((one) => one === name) ?? names.find((one) => one.toLowerCase() === name.toLowerCase());

const pathWhere =
  (isFolder: boolean, mode: number): Lookup =>
  (path) => {
    try {
      accessSync(path, mode);
      return statSync(path).isDirectory() === isFolder ? path : undefined;
    } catch {
      return undefined;
    }
  };

const kinds = {
  node: { noun: 'node', find: nodeWhere((_, known) => known) },
  dimseNode: { noun: 'DIMSE node', find: nodeWhere(({ protocol }, known) => known && protocol === 'dimse') },
  /** These may also be an address. */
  peer: { noun: 'node', find: nodeWhere(() => true) },
  worklist: { noun: 'DIMSE node', find: (name, all) => (name === OWN_ORDERS ? name : dimsePeer(name, all)) },
  /** Its form shows the name as it was typed. */
  reportSource: { noun: 'DIMSE node', find: (name, all) => dimsePeer(name, all) && name },
  jobProfile: {
    noun: 'job profile',
    find: (name, { rules }) =>
      among(
        rules.profiles.map((one) => one.name),
        name,
      ),
  },
  deidentification: {
    noun: 'de-identification profile',
    find: (name, { deidentify }) =>
      among(
        [BASIC_PROFILE, ...deidentify.profiles].map((one) => one.name),
        name,
      ),
  },
  worklistKey: { noun: 'worklist key', find: (name) => among(allWorklistKeys, name) },
  mppsKey: { noun: 'optional MPPS attribute', find: (name) => among(optionalMppsKeys, name) },
  characterSet: {
    noun: 'DICOM character set',
    find: (name) => (isKnownCharacterSet(name) ? name : undefined),
  },
  section: { noun: 'section', find: () => undefined },
  setting: { noun: 'setting', find: () => undefined },
  file: { noun: 'readable file', find: pathWhere(false, constants.R_OK) },
  program: { noun: 'program', find: pathWhere(false, constants.X_OK) },
  folder: { noun: 'writable folder', find: pathWhere(true, constants.W_OK) },
} satisfies Record<string, { noun: string; find: Lookup }>;
type Kind = keyof typeof kinds;

/** A setting, what it names, and the field of its items that does so. */
type Naming = [key: SettingKey, kind: Kind, field?: string];

const namings: Naming[] = [
  ['orders.forwardTo', 'dimseNode'],
  ['nodes.known', 'dimseNode', 'commitNode'],
  ['nodes.known', 'characterSet', 'characterSet'],
  ['rules.routes', 'node', 'nodes'],
  ['rules.prefetch', 'peer', 'nodes'],
  ['rules.archiveNode', 'node'],
  ['rules.verifyWith', 'worklist'],
  ['rules.defaultProfile', 'jobProfile'],
  ['rules.profiles', 'deidentification', 'deidentify'],
  ['rules.startScript', 'program'],
  ['rules.endScript', 'program'],
  ['deidentify.onReceipt', 'deidentification', 'profile'],
  ['exams.reportSources', 'reportSource', 'node'],
  ['exams.keysOff', 'worklistKey'],
  ['exams.mppsOff', 'mppsKey'],
  ['backup.folder', 'folder'],
  ['browser.exportFolder', 'folder'],
  ['hl7.risTrustedFile', 'file'],
  ['audit.trustedFile', 'file'],
  ...(['certificateFile', 'keyFile', 'trustedFile'] as const).flatMap((field): Naming[] => [
    [`station.${field}`, 'file'],
    ['nodes.known', 'file', field],
    ['print.printers', 'file', field],
  ]),
];

function mapNames(value: unknown, field: string | undefined, map: (name: string) => string): unknown {
  if (typeof value === 'string') return value.trim() && map(value);
  if (Array.isArray(value)) {
    const items = value.map((item) => mapNames(item, field, map));
    // An alias and an ID may turn out to be one node.
    return [...new Set(items)];
  }
  if (!field || typeof value !== 'object' || !value || !(field in value)) return value;
  return { ...value, [field]: mapNames((value as Record<string, unknown>)[field], undefined, map) };
}

/**
 * Rewrites each name in `chosen` as the program looks it up, such as a node's alias as its ID, and lists those that
 * stand for nothing. `settings` is `chosen` once it has been parsed.
 */
export function resolveNames(chosen: Chosen, settings: Settings): UnknownName[] {
  const unknown: UnknownName[] = [];
  // Only an editor can put these in the file, and whoever did must not believe that they are in force.
  const known = flatten(settings);
  for (const [section, values] of Object.entries(chosen)) {
    if (!Object.hasOwn(settings, section))
      unknown.push({ key: 'settings.json', name: section, kind: 'section' });
    else
      for (const name of Object.keys(values).map((one) => `${section}.${one}`))
        if (!known.has(name)) unknown.push({ key: 'settings.json', name, kind: 'setting' });
  }
  for (const [key, kind, field] of namings) {
    const [section, setting] = key.split('.') as [string, string];
    const values = chosen[section];
    if (values?.[setting] === undefined) continue;
    const find: Lookup = kinds[kind].find;
    values[setting] = mapNames(values[setting], field, (name) => {
      const found = find(name, settings) ?? find(name.trim(), settings);
      if (found === undefined) unknown.push({ key, name, kind });
      return found ?? name;
    });
  }
  return unknown;
}

export const namesProfile = ({ kind }: UnknownName): boolean =>
  kind === 'jobProfile' || kind === 'deidentification';

export const describeUnknown = ({ key, name, kind }: UnknownName): string =>
  `${key}: There is no ${kinds[kind].noun} "${name}".`;
