import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

function run(tool, ...args) {
  const result = spawnSync(tool, args, { encoding: 'latin1' });
  if (result.error) throw result.error;
  return result;
}

function must(tool, ...args) {
  const { status, stdout, stderr } = run(tool, ...args);
  if (status !== 0) throw new Error(`${tool} failed: ${stderr}`);
  return stdout;
}

/** Every occurrence of each attribute as dcmdump prints it, inside sequences too. */
export function dumpAll(path, ...keywords) {
  const options = ['-q', '+E', '-Un', '-M', '+p', ...keywords.flatMap((key) => ['+P', key])];
  const found = {};
  const line = /^(\S+) \w\w \[?(.*?)\]? +#.* (\w+)$/gm;
  for (const [, tags, value, keyword] of run('dcmdump', ...options, path).stdout.matchAll(line)) {
    // Icons and makers' private sequences repeat these attributes.
    if (!/^\(0088,0200\)|\(...[13579bdf],/.test(tags)) (found[keyword] ??= []).push(value);
  }
  return found;
}

export function dump(path, ...keywords) {
  return Object.fromEntries(Object.entries(dumpAll(path, ...keywords)).map(([key, [first]]) => [key, first]));
}

export function modify(path, attributes) {
  must(
    'dcmodify',
    '-nb',
    ...Object.entries(attributes).flatMap(([key, value]) => ['-i', `${key}=${value}`]),
    path,
  );
}

/** An uncompressed little-endian copy, made by DCMTK where it has the codec and else by GDCM. */
export function decompress(path, syntax, folder, { tool, options = [] } = {}) {
  const copy = join(folder, 'plain.dcm');
  if (/\.4\.20[123]$/.test(syntax)) {
    // GDCM's OpenJPEG reads high-throughput streams, but GDCM does not know their transfer syntaxes.
    const relabelled = readFileSync(path).toString('latin1').replace(syntax, '1.2.840.10008.1.2.4.90\0');
    writeFileSync((path = join(folder, 'relabelled.dcm')), relabelled, 'latin1');
  }
  if (tool === 'gdcm' || /\.4\.(9\d|20\d)$/.test(syntax)) must('gdcmconv', '--raw', ...options, path, copy);
  else if (/\.4\.8\d$/.test(syntax)) must('dcmdjpls', ...options, path, copy);
  else if (/\.4\.\d\d$/.test(syntax)) must('dcmdjpeg', ...options, path, copy);
  else if (syntax === '1.2.840.10008.1.2.5') must('dcmdrle', path, copy);
  else must('dcmconv', '+te', path, copy);
  return copy;
}

/** One frame of an uncompressed file: masked, sign-extended and interleaved, but in its own colour space. */
export function storedValues(plain, frame, folder) {
  const tags = dump(
    plain,
    ...['Rows', 'Columns', 'SamplesPerPixel', 'PlanarConfiguration', 'PixelRepresentation'],
    ...['BitsAllocated', 'BitsStored', 'HighBit'],
  );
  const raw = join(folder, 'pixels.raw');
  const float = tags.BitsStored === undefined;
  must('gdcmraw', '-t', float ? '7fe0,0008' : '7fe0,0010', '-i', plain, '-o', raw);
  const bytes = readFileSync(raw);
  const [samples, area] = [Number(tags.SamplesPerPixel ?? 1), tags.Rows * tags.Columns];
  const [allocated, stored, high] = [tags.BitsAllocated, tags.BitsStored, tags.HighBit].map(Number);
  const [modulus, divisor] = [2 ** stored, 2 ** (high + 1 - stored)];
  const [planar, signed] = [tags.PlanarConfiguration === '1', tags.PixelRepresentation === '1'];
  const values = new Float64Array(area * samples);
  for (let i = 0; i < values.length; i++) {
    const bit =
      ((frame - 1) * values.length + (planar ? (i % samples) * area + Math.floor(i / samples) : i)) *
      allocated;
    if (float) {
      values[i] = bytes.readFloatLE(bit / 8);
      continue;
    }
    const cell = bytes.readUIntLE(Math.floor(bit / 8), Math.ceil(allocated / 8)) >>> (bit % 8);
    const value = Math.floor(cell / divisor) % modulus;
    values[i] = signed && value >= modulus / 2 ? value - modulus : value;
  }
  return values;
}

/** DCMTK's 8-bit rendering of one frame. */
export function displayValues(plain, frame, folder, options) {
  const output = join(folder, 'picture.pnm');
  must('dcm2pnm', '+F', String(frame), ...options, plain, output);
  const bytes = readFileSync(output);
  const [header] = /^P[56]\s+\d+\s+\d+\s+\d+\s/.exec(bytes.toString('latin1', 0, 40));
  return bytes.subarray(header.length);
}

export function largestDifference(a, b) {
  if (a.length !== b.length) return Infinity;
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

/** An RGB copy of a palette image, made by GDCM. */
export function applyPalette(path, folder) {
  const copy = join(folder, 'rgb.dcm');
  must('gdcmconv', '--apply-lut', path, copy);
  return copy;
}
