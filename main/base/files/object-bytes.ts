import { concatBytes } from '#app/dicom/byte-source';
import { tagOf, type Keyword } from '#app/dicom/dictionary';
import { rewriteDataSet, type Edit } from '#app/dicom/rewrite';
import { DEFLATED_LITTLE_ENDIAN, EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeFileHeader, identityOf } from '#app/dicom/write-file';
import { openDicomFile } from './dicom-file';

const MAX_READ_BYTES = 2 ** 30;

const pixelKeywords: Keyword[] = ['PixelData', 'FloatPixelData', 'DoubleFloatPixelData'];

/** An object as a Part 10 file that `parseFile` reads with no help: never deflated, and with empty pixel data unless asked. */
export async function readObjectBytes(path: string, withPixels: boolean): Promise<Uint8Array> {
  using file = await openDicomFile(path);
  const { dataSet, transferSyntaxUid } = file;
  const emptied = withPixels ? [] : pixelKeywords.filter((keyword) => dataSet.element(keyword));
  const pieces = rewriteDataSet(
    dataSet,
    new Map(emptied.map((keyword): [number, Edit] => [tagOf(keyword), { set: new Uint8Array(0) }])),
  );
  if (pieces.reduce((sum, piece) => sum + piece.length, 0) > MAX_READ_BYTES)
    throw new Error('It is larger than 1 GiB, which is too large to open in this way.');
  const header = encodeFileHeader({
    ...identityOf(file),
    transferSyntaxUid:
      transferSyntaxUid === DEFLATED_LITTLE_ENDIAN ? EXPLICIT_LITTLE_ENDIAN : transferSyntaxUid,
  });
  return concatBytes([
    header,
    ...pieces.map((piece) =>
      piece instanceof Uint8Array ? piece : dataSet.source.read(piece.offset, piece.length),
    ),
  ]);
}
