import { z } from 'zod';
import { sampleRates, writeVoice, type VoiceEncoding } from '#app/objects/voice/voice';
import { draftKeyOf } from '../../platform/draft-key';
import { transport } from '../../platform/transport';
import type { ViewerStudy } from '../../viewer/api';
import { saveIn } from './studies';

// A recording is kept among its study's drafts, a piece at a time, until it is saved or discarded.
const PREFIX = 'voice:';

const Piece = z.object({
  startedAt: z.number(),
  index: z.int(),
  encoding: z.enum(Object.keys(sampleRates) as VoiceEncoding[]),
  base64: z.base64(),
});

export interface Voice {
  startedAt: number;
  encoding: VoiceEncoding;
  pieces: Blob[];
}

export const isVoiceKey = (key: string): boolean => key.startsWith(PREFIX);
const keyOf = ({ startedAt }: Voice, index: number): string => `${PREFIX}${startedAt}:${index}`;

export async function saveVoicePart(study: ViewerStudy, voice: Voice, index: number): Promise<void> {
  const { startedAt, encoding, pieces } = voice;
  const bytes = new Uint8Array(await pieces[index]!.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  const values = { [keyOf(voice, index)]: { startedAt, index, encoding, base64 } };
  await transport.request('drafts.put', { draftKey: draftKeyOf(study.row), values });
}

export async function discardVoice(study: ViewerStudy, voice: Voice): Promise<void> {
  const draftKey = draftKeyOf(study.row);
  const kept = Object.keys(await transport.request('drafts.get', { draftKey }));
  const own = kept.filter((key) => key.startsWith(`${PREFIX}${voice.startedAt}:`));
  await transport.request('drafts.put', {
    draftKey,
    values: Object.fromEntries(own.map((key) => [key, null])),
  });
}

/** The recordings among a study's drafts. */
export function voicesIn(drafts: Record<string, unknown>): Voice[] {
  const pieces = Object.entries(drafts)
    .flatMap(([key, value]) => (isVoiceKey(key) && Piece.safeParse(value).data) || [])
    .sort((a, b) => a.index - b.index);
  return [...Map.groupBy(pieces, ({ startedAt }) => startedAt)].map(([startedAt, own]) => ({
    startedAt,
    encoding: own[0]!.encoding,
    pieces: own.map(({ base64 }) => new Blob([Uint8Array.from(atob(base64), (one) => one.charCodeAt(0))])),
  }));
}

/** False if the user backs out. */
export async function saveVoice(study: ViewerStudy, voice: Voice): Promise<boolean> {
  const { encoding, pieces } = voice;
  // Decoding resamples to the context's rate.
  const decoded = await new OfflineAudioContext(1, 1, sampleRates[encoding]).decodeAudioData(
    await new Blob(pieces).arrayBuffer(),
  );
  const saved = await saveIn(study, (source, destination) =>
    writeVoice(source, decoded.getChannelData(0), encoding, destination),
  );
  if (saved) await discardVoice(study, voice);
  return saved !== undefined;
}
