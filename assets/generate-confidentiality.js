// Writes confidentiality.json, the actions of PS3.15 Table E.1-1 (2026d) as `"tag": "ACTION OPTION…"`, from a
// tab-separated copy of the table that is named on the command line. An option is listed where it keeps the attribute.
import { readFileSync, writeFileSync } from 'node:fs';

const [headings, ...rows] = readFileSync(process.argv[2], 'utf8')
  .split(/\r?\n/)
  .map((line) => line.split('\t'));

const options = {
  UIDs: ['uids', 'K'],
  'device identity': ['device', 'K'],
  'patient characteristics': ['patient', 'K'],
  'full dates': ['dates', 'K'],
};

// Curves, overlays and private attributes go by rules, not by tag.
const entries = rows
  .filter(([tag]) => /^\([0-9A-F]{4},[0-9A-F]{4}\)$/.test(tag))
  .map((row) => [
    row[0].replace(/\W/g, ''),
    [
      row[headings.indexOf('basic')],
      ...Object.entries(options).flatMap(([heading, [name, mark]]) =>
        row[headings.indexOf(heading)] === mark ? [name] : [],
      ),
    ].join(' '),
  ])
  .sort((a, b) => (a[0] < b[0] ? -1 : 1));

writeFileSync(
  new URL('confidentiality.json', import.meta.url),
  `{${entries.map((entry) => entry.map((text) => `"${text}"`).join(':')).join(',\n')}}\n`,
);
