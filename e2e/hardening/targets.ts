import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { memorySource } from '#app/dicom/byte-source';
import { DamagedDicomError, NotDicomError } from '#app/dicom/errors';
import { parseFile } from '#app/dicom/parse-file';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { encodeFile, encodeFileHeader } from '#app/dicom/write-file';
import { listedRecords } from '#app/discs/read-directory';
import { listIso } from '#app/discs/read-iso';
import { completeFrame } from '#app/imaging/complete-frame';
import { PictureError } from '#app/imaging/frame';
import { readFrame } from '#app/imaging/read-frame';
import { decodeCommand, encodeCommand } from '#main/dimse/command';
import { encodeDataHeader, encodePdu } from '#main/dimse/encode-pdu';
import { propose } from '#main/dimse/negotiation';
import { ProtocolError } from '#main/dimse/pdu';
import { PduReader } from '#main/dimse/pdu-reader';
import { PeerError } from '#main/dimse/peer-error';
import { attributesOf } from '#main/features/dicomweb/attributes';
import { written } from '#main/features/dicomweb/notation';
import { acknowledgements } from '#main/features/orders/hl7/acknowledgement';
import { Fault } from '#main/features/orders/hl7/fault';
import { framed, FrameReader } from '#main/features/orders/hl7/frames';
import { readHeader, readMessage } from '#main/features/orders/hl7/message';
import { makeDisc, makeIso, slice } from '#main/library/inputs/testing/discs';
import { readMultipart } from '#main/network/web/multipart';
import { decodeRle, encodeRle } from '#native/codecs/rle';
import { StreamError } from '#native/codecs/stream';
import { readJpeg2000Header, readJpegHeader } from '#native/codecs/stream-headers';
import { order, result } from '../support/mllp.ts';
import { CT_IMAGE, ctSlice } from '../support/objects.ts';
import { temporaryFolder } from '../support/viewbox.ts';
import type { Target } from './mutate.ts';
import { jpeg, jpeg2000 } from './oversized.ts';

const SYNTAX = '1.2.840.10008.1.2';
const oneOf =
  (...kinds) =>
  (error) =>
    kinds.some((kind) => error instanceof kind);

function* chunksOf(bytes, random) {
  for (let at = 0; at < bytes.length;) yield bytes.subarray(at, (at += 1 + random(300)));
}

const SHAPE = { columns: 4, rows: 4, samples: 1, bitsAllocated: 16 };
const rle = () => encodeRle({ ...SHAPE, bytes: Uint8Array.from({ length: 32 }, (_, i) => i >> 3) });
const object = (more = {}) =>
  ctSlice(1, {
    size: 4,
    SpecificCharacterSet: 'ISO_IR 192',
    PatientName: 'Müller^Zoë=山田',
    VOILUTSequence: [{ LUTDescriptor: [2, 0, 16], LUTData: Uint8Array.of(0, 0, 0, 128) }],
    ContentSequence: [{ TextValue: 'a', ContentSequence: [{ CodeValue: 'b' }, {}] }],
    0x00090010: { vr: 'LO', value: 'MAKER' },
    0x00091001: { vr: 'SQ', value: [{ CodeValue: 'c' }] },
    0x60000010: { vr: 'US', value: 4 },
    0x60000011: { vr: 'US', value: 4 },
    0x60003000: { vr: 'OW', value: Uint8Array.of(1, 2) },
    ...more,
  });

function readValues(dataSet) {
  for (const { tag, items = [] } of dataSet.elements) {
    dataSet.strings(tag);
    dataSet.numbers(tag);
    items.forEach(readValues);
  }
}

function readObject(bytes) {
  const file = parseFile(bytes, inflateRawSync);
  readValues(file.dataSet);
  JSON.parse(written(attributesOf(file.dataSet, ''), 'json'));
  const frame = readFrame(file, 1);
  if (frame.codec === 'native') completeFrame(frame);
  if (frame.codec === 'rle') decodeRle(frame.bytes, frame.layout);
}
const refusesObject = oneOf(DamagedDicomError, NotDicomError, PictureError, StreamError);

const command = () =>
  encodeCommand(
    { CommandField: 1, MessageID: 7, AffectedSOPClassUID: CT_IMAGE, OffendingElement: [0x00100010] },
    true,
  );

function disc() {
  const folder = join(temporaryFolder(), 'disc');
  mkdirSync(folder);
  return makeDisc(folder, [slice(1), slice(2), slice(1, { study: 2, PatientID: 'B' })]);
}

export const targets: Record<string, Target> = {
  PDUs: {
    samples() {
      const proposal = { abstractSyntax: CT_IMAGE, transferSyntaxes: [SYNTAX, `${SYNTAX}.1`] };
      const request = propose({ calledAeTitle: 'A', callingAeTitle: 'B' }, [proposal, proposal], 16_384);
      request.user.roles = [{ sopClassUid: CT_IMAGE, scu: true, scp: true }];
      request.user.extended = [{ sopClassUid: CT_IMAGE, information: Uint8Array.of(1) }];
      const contexts = [{ id: 1, result: 0, transferSyntax: SYNTAX }];
      const data = [
        encodeDataHeader({ contextId: 1, command: true, last: true }, command().length),
        command(),
      ];
      return [
        encodePdu(request),
        encodePdu({ ...request, type: 'A-ASSOCIATE-AC', contexts }),
        Buffer.concat([
          ...data,
          encodePdu({ type: 'A-RELEASE-RQ' }),
          encodePdu({ type: 'A-ASSOCIATE-RJ', result: 1, source: 1, reason: 3 }),
          encodePdu({ type: 'A-ABORT', source: 2, reason: 1 }),
        ]),
      ];
    },
    read(bytes, random) {
      const reader = new PduReader(16_384);
      for (const chunk of chunksOf(bytes, random)) Array.from(reader.read(chunk));
    },
    refuses: oneOf(ProtocolError),
  },
  'DIMSE commands': { samples: () => [command()], read: decodeCommand, refuses: oneOf(ProtocolError) },
  'data sets': {
    samples: () => [
      ...['', '.1', '.2'].map((suffix) => encodeFile(object(), SYNTAX + suffix)),
      encodeDataSet(object(), { explicitVr: false, littleEndian: true }),
      encodeFile(object({ SpecificCharacterSet: '\\ISO 2022 IR 87', PatientName: 'Yamada=山田' })),
    ],
    read: readObject,
    refuses: refusesObject,
  },
  fragments: {
    samples: () =>
      [[], [0, rle().length + 8]].map((offsets) =>
        encodeFile(
          object({
            NumberOfFrames: 2,
            PixelData: { offsets, fragments: [rle(), rle().subarray(0, 64), rle().subarray(64)] },
          }),
          `${SYNTAX}.5`,
        ),
      ),
    read: readObject,
    refuses: refusesObject,
  },
  deflate: {
    samples: () =>
      [0, 9].map((level) =>
        Buffer.concat([
          encodeFileHeader({
            sopClassUid: CT_IMAGE,
            sopInstanceUid: '2.25.1',
            transferSyntaxUid: `${SYNTAX}.1.99`,
          }),
          deflateRawSync(encodeDataSet(object(), { explicitVr: true, littleEndian: true }), { level }),
        ]),
      ),
    read: readObject,
    // `openDicomFile` puts zlib's refusals into words.
    refuses: (error) => refusesObject(error) || /^Z_/.test(error.code),
  },
  DICOMDIR: {
    samples: () => [readFileSync(join(disc(), 'DICOMDIR'))],
    read: (bytes) => listedRecords(parseFile(bytes).dataSet),
    refuses: oneOf(DamagedDicomError, NotDicomError),
  },
  'ISO 9660': {
    samples() {
      const folder = disc();
      return [['-R'], ['--norock', '-J'], ['--norock']].map((options, i) =>
        readFileSync(makeIso(folder, `${folder}${i}.iso`, '-no-pad', ...options)),
      );
    },
    read: (bytes) => listIso(memorySource(bytes)),
    refuses: (error) => error.constructor === Error && error.message.startsWith('The image'),
  },
  HL7: {
    samples: () =>
      [
        order(1, { MSH: { 10: '1' } }),
        order(2, { MSH: { 10: '2', 18: 'UNICODE UTF-8' }, PID: { 5: 'Zoë\\XC3A9\\^A\\T\\B~C' } }),
        result(1, [{ 5: 'One\\.br\\two\nthree' }]).replace(/M\d+-\d+/, '3') + 'ADD|four\r',
      ].map((text) => framed(Buffer.from(text))),
    read(bytes, random) {
      const reader = new FrameReader();
      for (const frame of [...chunksOf(bytes, random)].flatMap((chunk) => [...reader.push(chunk)])) {
        for (const answer of acknowledgements(readHeader(frame.bytes), frame.bytes.toString('latin1')))
          if (answer.split(/[\r\n\v]/).length !== 3 || answer.includes('\x1c'))
            throw new Error(`The message broke into its acknowledgement: ${JSON.stringify(answer)}`);
        for (const segment of readMessage(frame.bytes, '8859/1').segments)
          for (let field = 1; field < 26; field++) segment.text(field).concat(segment.value(field, 2));
      }
    },
    refuses: oneOf(Fault),
  },
  multipart: {
    samples: () => [
      Buffer.from(
        'x\r\n--b \r\nContent-Type: a/b;\r\n c=d\r\n\r\none\r\n--bb\r\n--b\r\n\r\ntwo\r\n--b--\r\ny',
      ),
    ],
    async read(bytes, random) {
      const chunks = (async function* () {
        for (let at = 0; at < bytes.length;) yield bytes.subarray(at, (at += 1 + random(30)));
      })();
      let length = 0;
      for await (const { body } of readMultipart(chunks, 'b'))
        for await (const piece of body) length += piece.length;
      if (length > bytes.length) throw new Error('The parts are longer than the whole.');
    },
    refuses: oneOf(PeerError),
  },
  RLE: { samples: () => [rle()], read: (bytes) => decodeRle(bytes, SHAPE), refuses: oneOf(StreamError) },
  'JPEG headers': {
    samples: () => [jpeg(16, 0xc0), jpeg(16, 0xf7)],
    read: readJpegHeader,
    refuses: oneOf(StreamError),
  },
  'JPEG 2000 headers': {
    samples: () => [jpeg2000(16)],
    read: readJpeg2000Header,
    refuses: oneOf(StreamError),
  },
};
