// A lint rule that holds the layout of docs/architecture.md: tiers, features behind their indexes, and no cycles.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import ts from 'typescript';

const ROOT = join(import.meta.dirname, '../..');

/** A folder imports only from the tiers to its left. The folders of one tier do not import each other. */
export const TIERS = {
  app: [
    ['base'],
    ['dicom'],
    ['imaging', 'discs'],
    ['volume'],
    ['analysis'],
    ['objects'],
    ['view'],
    ['contract'],
    ['features'],
  ],
  main: [
    ['base'],
    ['dimse', 'codecs'],
    ['library'],
    ['network', 'jobs'],
    ['core'],
    ['features'],
    ['engine'],
    ['cli', 'shell'],
  ],
  renderer: [['platform'], ['ui'], ['commands'], ['pixels'], ['viewer', 'worklist'], ['features'], ['shell']],
};

const isSource = (path) => /\.tsx?$/.test(path) && !/\.test\.ts$|\/testing\//.test(path);
const isFile = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.isFile();

function importsOf(path, text) {
  return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
    const [name] = fileName.split('?');
    const base = name.startsWith('#') ? name.slice(1) : name.startsWith('.') && posix.join(path, '..', name);
    const target = base && ['', '.ts', '.tsx', '/index.ts'].map((end) => base + end).find(isFile);
    return target ? { target, pos } : [];
  });
}

/** The two children of their deepest common folder that an import joins. */
function siblings(from, to) {
  const [a, b] = [from.split('/'), to.split('/')];
  const depth = a.findIndex((name, i) => name !== b[i]) + 1;
  return [a, b].map((names) => names.slice(0, depth).join('/'));
}

/** For each file and folder, the siblings that it imports from. */
export function graphOf(imports) {
  const graph = new Map();
  for (const [from, to] of imports) {
    const [a, b] = siblings(from, to);
    graph.set(a, (graph.get(a) ?? new Set()).add(b));
  }
  return graph;
}

function wayBetween(graph, start, end) {
  const ways = new Map([[start, [start]]]);
  for (const [node, way] of ways) {
    if (node === end) return way;
    for (const next of graph.get(node) ?? []) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
  return undefined;
}

/** Why one file may not import another, or undefined. */
export function faultOf(from, to, graph) {
  const [[side, folder, name], [otherSide, otherFolder, otherName, ...rest]] = [
    from.split('/'),
    to.split('/'),
  ];
  const tiers = TIERS[side];
  if (!tiers) return undefined;
  const tierOf = (one) => tiers.findIndex((tier) => tier.includes(one));
  if (side === otherSide && name && otherName && folder !== otherFolder) {
    const unlisted = [folder, otherFolder].find((one) => tierOf(one) < 0);
    if (unlisted) return `${side}/${unlisted} is in no tier.`;
    if (tierOf(otherFolder) >= tierOf(folder))
      return `${side}/${folder} may not import ${side}/${otherFolder}.`;
  }
  if (otherFolder === 'features' && rest.length > 0) {
    // A feature's commands are a folder of its name in main/cli.
    const isOwn = name === otherName && ['features', 'cli'].includes(folder);
    if (otherSide === 'app' && !isOwn)
      return `Only the feature ${otherName} imports app/features/${otherName}.`;
    if (otherSide !== 'app' && !(isOwn && folder === 'features') && rest.join() !== 'index.ts')
      return `The feature ${otherName} is entered through its index.`;
  }
  const [a, b] = siblings(from, to);
  const back = wayBetween(graph, b, a);
  return back && `This makes a cycle: ${[a, ...back].join(' → ')}.`;
}

let graph;

function readGraph() {
  const paths = Object.keys(TIERS)
    .flatMap((side) => readdirSync(join(ROOT, side), { recursive: true }).map((path) => `${side}/${path}`))
    .map((path) => path.replaceAll(sep, '/'))
    .filter(isSource);
  return graphOf(
    paths.flatMap((path) =>
      importsOf(path, readFileSync(join(ROOT, path), 'utf8')).map(({ target }) => [path, target]),
    ),
  );
}

export const layers = {
  create: (context) => ({
    Program() {
      const { sourceCode, filename } = context;
      const path = relative(ROOT, filename).replaceAll(sep, '/');
      for (const { target, pos } of importsOf(path, sourceCode.text)) {
        const message = faultOf(path, target, (graph ??= readGraph()));
        if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};
