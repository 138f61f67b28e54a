import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { runTool } from '../support/peers';
import { temporaryFolder, viewbox } from '../support/viewbox';

/** Record types of PS3.3 Table F.4-1 that Debian's dciodvfy has no name for. */
const NEWER_TYPE =
  /Unrecognized enumerated value <(SURFACE SCAN|TRACT|ASSESSMENT|PLAN)> .* <Directory Record Type>/;

const READ = `
import json, sys, zlib
from pydicom import dcmread
from pydicom.fileset import FileSet
directory = dcmread(sys.argv[1])
files = FileSet()
files.load(directory, raise_orphans=True)
def plain(data):
    return {e.keyword: [plain(i) for i in e.value] if e.VR == 'SQ' else '' if e.is_empty else str(e.value) for e in data}
def entry(instance):
    data = instance.load()
    return dict(uid=data.SOPInstanceUID, listedUid=instance.SOPInstanceUID, syntax=data.file_meta.TransferSyntaxUID,
        listedSyntax=instance.TransferSyntaxUID, source=data.file_meta.SourceApplicationEntityTitle,
        pixels=zlib.crc32(data.get('PixelData', b'')), types=[n.record_type for n in instance.node.reverse()][::-1])
print(json.dumps(dict(id=directory.FileSetID, uid=files.UID, objects=[entry(i) for i in files],
    records=[plain(r) for r in directory.DirectoryRecordSequence])))
`;

/** A file-set as pydicom reads it, once dciodvfy and DCMTK have found no fault in its DICOMDIR. */
export async function judge(folder, name = 'DICOMDIR') {
  const path = join(folder, name);
  const [verified, dumped] = await Promise.all([runTool('dciodvfy', path), runTool('dcmdump', path)]);
  expect(verified.output).toContain('BasicDirectory');
  const errors = verified.output.split('\n').filter((line) => line.startsWith('Error'));
  expect(errors.filter((line) => !NEWER_TYPE.test(line))).toEqual([]);
  expect(dumped.status).toBe(0);
  expect(dumped.output).not.toMatch(/^[EW]: /m);
  const found = JSON.parse(
    execFileSync('/usr/bin/python3', ['-W', 'ignore', '-c', READ, path], { encoding: 'utf8' }),
  );
  for (const object of found.objects)
    expect([object.listedUid, object.listedSyntax]).toEqual([object.uid, object.syntax]);
  return {
    ...found,
    uids: found.objects.map(({ uid }) => uid).sort(),
    ofType: (type) => found.records.filter((record) => record.DirectoryRecordType === type),
  };
}

/** Unpacks an image or an archive with another program. */
export async function unpack(path, ...options) {
  const folder = temporaryFolder();
  const { status, output } = await (path.endsWith('.zip')
    ? runTool('/usr/bin/python3', '-m', 'zipfile', '-e', path, folder)
    : runTool(
        'xorriso',
        '-no_rc',
        '-osirrox',
        'on',
        ...options,
        '-indev',
        path,
        '-chmod_r',
        'u+rwx',
        '/',
        '--',
        '-extract',
        '/',
        folder,
        '-rollback_end',
      ));
  expect(status, output).toBe(0);
  return folder;
}

/** `viewbox export`, which must succeed. Extras are left out unless named. */
export async function exported(library, ...args) {
  const result = await viewbox(library, 'export', '--extras', 'none', ...args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

export const uidsOf = (objects) => objects.map(({ SOPInstanceUID }) => SOPInstanceUID).sort();
