import { notAcceptable, takesMultipart, takesType, type MediaRange } from './accept';
import type { Notation } from './notation';
import type { Reply } from './reply';

export const DICOM_JSON = 'application/dicom+json';
export const DICOM_XML = 'application/dicom+xml';

/** Undefined if the caller takes neither. */
export function notationAmong(accepted: readonly MediaRange[]): Notation | undefined {
  for (const range of accepted) {
    if (!range.isMultipart && (takesType(range, DICOM_JSON) || range.type === 'application/json'))
      return 'json';
    if (range.type === DICOM_XML || (takesMultipart(range) && takesType(range, DICOM_XML))) return 'xml';
  }
  return undefined;
}

export function chooseNotation(accepted: readonly MediaRange[]): Notation {
  const notation = notationAmong(accepted);
  if (!notation) throw notAcceptable(`${DICOM_JSON}, or multipart/related of ${DICOM_XML}`);
  return notation;
}

/** Sends data sets that are written already, as one JSON array or a part of XML for each. */
export async function sendDataSets(
  reply: Reply,
  notation: Notation,
  batches: AsyncIterable<string[]>,
): Promise<void> {
  if (notation === 'xml') {
    for await (const texts of batches)
      for (const text of texts) await reply.part({ type: DICOM_XML, body: [text] });
    return reply.end();
  }
  async function* body(): AsyncGenerator<string> {
    let before = '[';
    for await (const texts of batches) {
      if (texts.length === 0) continue;
      yield before + texts.join();
      before = ',';
    }
    yield before === '[' ? '[]' : ']';
  }
  return reply.single({ type: DICOM_JSON, body: body() });
}
