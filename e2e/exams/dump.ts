import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { temporaryFolder } from '../support/viewbox';
import { dumped } from './support';

const folder = temporaryFolder();

export function dumpBytes(bytes, transferSyntax) {
  const path = join(folder, 'message');
  writeFileSync(path, bytes);
  return dumped(path, '-f', transferSyntax === IMPLICIT_LITTLE_ENDIAN ? '-ti' : '-te');
}

export const dumpMessage = ({ dataSet: { source }, context }) =>
  dumpBytes(source.read(0, source.length), context.transferSyntax);
