// Writes dictionary.json, the PS3.6 registry as `"Keyword": "tag VR"`, from the table that dcmjs ships.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const { nameMap } = createRequire(import.meta.url)('dcmjs').data.DicomMetaDictionary;

// DCMTK's names for attributes with a choice of VR. `XS` stays, to be settled by PixelRepresentation.
const choices = { up: 'UL', ox: 'OW', lt: 'OW', xs: 'XS' };

const entries = Object.values(nameMap)
  .filter(({ tag, vr }) => /^\([0-9A-F]{4},[0-9A-F]{4}\)$/.test(tag) && vr !== 'na')
  .map(({ tag, vr, name }) => [
    // dcmjs misspells NumberOfTableColumns.
    name.replace('RETIRED_', '').replace(/^NumbeOf/, 'NumberOf'),
    `${tag.replace(/\W/g, '')} ${choices[vr] ?? vr}`,
  ])
  .sort((a, b) => (a[1] < b[1] ? -1 : 1));

writeFileSync(
  new URL('dictionary.json', import.meta.url),
  `${JSON.stringify(Object.fromEntries(entries), null, 0).replaceAll('",', '",\n')}\n`,
);
