import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export function tool(program, ...args) {
  const { status, stdout, stderr, error } = spawnSync(program, args.map(String), { encoding: 'latin1' });
  if (error) throw error;
  return { status, output: stdout + stderr };
}

/** DCMTK's picture of an image under a state: LUTs, rotation and flip, and nothing else. */
export function dcmp2pgm(image, state, frame, folder) {
  const path = join(folder, 'oracle.pgm');
  const { status, output } = tool('dcmp2pgm', '-f', frame, '-p', state, image, path);
  if (status !== 0) throw new Error(`dcmp2pgm: ${output}`);
  const bytes = readFileSync(path);
  const [header, columns, rows] = /^P5\s+(\d+)\s+(\d+)\s+255\s/.exec(bytes.toString('latin1', 0, 40));
  return { columns: Number(columns), rows: Number(rows), data: bytes.subarray(header.length) };
}

/** The errors that dciodvfy finds. */
export const errorsIn = (path) =>
  tool('dciodvfy', path)
    .output.split('\n')
    .filter((line) => line.startsWith('Error'));
