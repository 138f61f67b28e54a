// Writes type-1.json, the unconditional Type 1 attributes of PS3.3 for each storage class, at every depth. It learns
// them from what dciodvfy (dicom3tools, 2022-06) misses in empty objects and empty sequence items.
// A shape is a list of words: `Keyword` is demanded, and `Keyword:N` says that the items of that sequence have shape N.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const DEEPEST = 5;
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const entries = Object.entries(JSON.parse(read('dictionary.json')));
const keywords = new Map(entries.map(([keyword, text]) => [text.slice(0, 8).toLowerCase(), keyword]));
const sequences = entries
  .filter(([, text]) => text.endsWith('SQ') && text > '0008' && text < '5401')
  .map(([, text]) => text.slice(0, 8).toLowerCase())
  .sort();
const classes = [...read('../app/dicom/sop-classes.ts').matchAll(/^ +'(\.[\d.]+)':/gm)].map(([, end]) => end);

/** An empty item is no guide to these: a content item may be a reference, and a functional group may lie in either. */
const demandsOf = {
  ContentSequence: ['RelationshipType'],
  SharedFunctionalGroupsSequence: [],
  PerFrameFunctionalGroupsSequence: [],
};

/** dciodvfy demands these of an empty object, though the standard has a condition on them or lets their group vary. */
const CONDITIONAL =
  /^(PerFrameFunctionalGroupsSequence|CodeValue|Compensator\w+Data|ContrastFrameAveraging|ClinicalTrial(SponsorName|ProtocolID))$/;
const FRAME_IS_CONDITIONAL = ['.66.4', '.77.1.3', '.77.1.7', '.481.2', '.481.3', '.481.8'];
const REPEATING = ['.8', '.9'];

/** In implicit little endian. */
function element(tag, value) {
  const header = Buffer.alloc(8);
  header.writeUInt16LE(parseInt(tag.slice(0, 4), 16));
  header.writeUInt16LE(parseInt(tag.slice(4), 16), 2);
  header.writeUInt32LE(value.length, 4);
  return Buffer.concat([header, value]);
}
const sequence = (tag, item) => element(tag, element('fffee000', item));
const emptySequences = sequences.map((tag) => [tag, sequence(tag, Buffer.alloc(0))]);

const folder = mkdtempSync(join(tmpdir(), 'type-1-'));

/** What is missed in an object that has `content` at the end of a path of sequences. */
function missed(end, path, content) {
  const uid = `1.2.840.10008.5.1.4.1.1${end}`;
  const inner = path.reduceRight(
    (parts, tag) => [[tag, sequence(tag, Buffer.concat(parts.map(([, bytes]) => bytes)))]],
    content,
  );
  const all = [['00080016', element('00080016', Buffer.from(uid.length % 2 ? `${uid}\0` : uid))], ...inner];
  const file = join(folder, 'probe');
  writeFileSync(file, Buffer.concat(all.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, bytes]) => bytes)));
  const { stderr, error } = spawnSync('dciodvfy', ['-new', '-input-ts', '1.2.840.10008.1.2', file], {
    encoding: 'latin1',
    maxBuffer: 2 ** 28,
  });
  if (error) throw error;
  return [...stderr.matchAll(/^Error - <(\S+)> - Missing attribute for Type (\w+)/gm)]
    .map(([, where, type]) => ({
      tags: [...where.matchAll(/\((\w{4}),(\w{4})\)/g)].map(([, group, number]) => group + number),
      type,
    }))
    .filter(({ tags }) => path.every((tag, i) => tags[i] === tag))
    .map(({ tags, type }) => ({ tags: tags.slice(path.length), type }));
}

const [shapes, known] = [[''], new Map()];
const typeOne = (lines) =>
  lines.flatMap(({ tags, type }) => (type === '1' && keywords.get(tags.at(-1))) || []);

function shapeAt(end, path, demanded) {
  const lines = path.length < DEEPEST ? missed(end, path, emptySequences) : [];
  const isFrameFree = path.length === 0 && FRAME_IS_CONDITIONAL.includes(end);
  const words = [...new Set(demanded)].filter(
    (keyword) => !CONDITIONAL.test(keyword) && !(isFrameFree && keyword === 'FrameOfReferenceUID'),
  );
  for (const tag of sequences) {
    const keyword = keywords.get(tag);
    const own = lines.filter(({ tags }) => tags.length === 2 && tags[0] === tag);
    const isGroups = keyword.endsWith('FunctionalGroupsSequence') && path.length === 0;
    if (own.length === 0 || (path.includes(tag) && !demandsOf[keyword])) continue;
    const key = JSON.stringify([path.length, own, isGroups && end]);
    if (!known.has(key)) known.set(key, shapeAt(end, [...path, tag], demandsOf[keyword] ?? typeOne(own)));
    if (known.get(key) > 0) words.push(`${keyword}:${known.get(key)}`);
  }
  const text = words.join(' ');
  return shapes.includes(text) ? shapes.indexOf(text) : shapes.push(text) - 1;
}

const byClass = classes
  .filter((end) => !REPEATING.includes(end))
  .map((end) => [end, typeOne(missed(end, [], []))])
  .filter(([, demanded]) => demanded.length > 0)
  .map(([end, demanded]) => [end, shapeAt(end, [], demanded)]);
rmSync(folder, { recursive: true });
writeFileSync(
  new URL('type-1.json', import.meta.url),
  `{"classes":${JSON.stringify(Object.fromEntries(byClass))},\n"shapes":${JSON.stringify(shapes, null, 0).replaceAll('","', '",\n"')}}\n`,
);
