import { concatBytes } from './byte-source';
import { UNICODE } from './decode-text';
import { CharacterSetError } from './encode-value';
import { CHARACTER_SET_NOTE_UID, IMPLEMENTATION_CLASS_UID, IMPLEMENTATION_VERSION_NAME } from './identity';
import { notedCharacterSet, PREAMBLE_LENGTH, type DicomFile } from './parse-file';
import { EXPLICIT_LITTLE_ENDIAN, findTransferSyntax } from './transfer-syntaxes';
import { encodeDataSet, type Attributes } from './write-data-set';

const META_ENCODING = { explicitVr: true, littleEndian: true };

export interface FileIdentity {
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntaxUid: string;
  sourceAeTitle?: string;
  receivingAeTitle?: string | undefined;
  /** How the data set's text is to be read if it declares no character set. */
  assumedCharacterSet?: string;
}

/** What the header of a copy of the file should say. */
export function identityOf({ meta, dataSet, transferSyntaxUid }: DicomFile): FileIdentity {
  return {
    sopClassUid: dataSet.string('SOPClassUID') || (meta?.string('MediaStorageSOPClassUID') ?? ''),
    sopInstanceUid: dataSet.string('SOPInstanceUID') || (meta?.string('MediaStorageSOPInstanceUID') ?? ''),
    transferSyntaxUid,
    sourceAeTitle: meta?.string('SourceApplicationEntityTitle'),
    assumedCharacterSet: notedCharacterSet(meta),
  };
}

/** The preamble and file meta information of PS3.10 7.1. */
export function encodeFileHeader(identity: FileIdentity): Uint8Array {
  const meta = encodeDataSet(
    {
      FileMetaInformationVersion: Uint8Array.of(0, 1),
      MediaStorageSOPClassUID: { value: identity.sopClassUid, copied: true },
      MediaStorageSOPInstanceUID: { value: identity.sopInstanceUid, copied: true },
      TransferSyntaxUID: { value: identity.transferSyntaxUid, copied: true },
      ImplementationClassUID: IMPLEMENTATION_CLASS_UID,
      ImplementationVersionName: IMPLEMENTATION_VERSION_NAME,
      SourceApplicationEntityTitle: identity.sourceAeTitle
        ? { value: identity.sourceAeTitle, copied: true }
        : undefined,
      ...(identity.receivingAeTitle && {
        ReceivingApplicationEntityTitle: { value: identity.receivingAeTitle, copied: true },
      }),
      ...(identity.assumedCharacterSet && {
        PrivateInformationCreatorUID: CHARACTER_SET_NOTE_UID,
        PrivateInformation: new TextEncoder().encode(identity.assumedCharacterSet),
      }),
    },
    META_ENCODING,
  );
  return concatBytes([
    new Uint8Array(PREAMBLE_LENGTH),
    new TextEncoder().encode('DICM'),
    encodeDataSet({ FileMetaInformationGroupLength: meta.length }, META_ENCODING),
    meta,
  ]);
}

/** A whole Part 10 file. Where the text does not fit the given character set, the file is written in UTF-8. */
export function encodeFile(
  attributes: Attributes,
  transferSyntaxUid: string = EXPLICIT_LITTLE_ENDIAN,
): Uint8Array<ArrayBuffer> {
  const syntax = findTransferSyntax(transferSyntaxUid);
  if (!syntax || syntax.deflated)
    throw new Error(`Cannot write a new file in transfer syntax ${transferSyntaxUid}.`);
  const text = (value: unknown): string => (typeof value === 'string' ? value : '');
  const header = encodeFileHeader({
    sopClassUid: text(attributes.SOPClassUID),
    sopInstanceUid: text(attributes.SOPInstanceUID),
    transferSyntaxUid,
  });
  try {
    return concatBytes([header, encodeDataSet(attributes, syntax)]);
  } catch (error) {
    if (!(error instanceof CharacterSetError)) throw error;
    return concatBytes([header, encodeDataSet({ ...attributes, SpecificCharacterSet: UNICODE }, syntax)]);
  }
}
