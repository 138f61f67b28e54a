import { z } from 'zod';
import type { Frame } from '../imaging/frame';
import type { Authorship } from '../objects/common-modules';
import type { BinEntry, ChangeRecord, CheckReport, HeldGroup, ImportReport, OpenedSource } from './library';
import { AeTitle, Host, Port, type Settings } from './settings';
import type { ListenerStatus, Notice, StationStatus } from './station';
import { FrameRef, Key, SourceId, StudyFilter, StudyQuery, StudyRef } from './studies';
import type { RelatedStudy, StudyDetail, StudyRow } from './studies';

interface Declaration<Input extends z.ZodType, Output> {
  input: Input;
  /** Never set: it carries the reply's type. Replies come from our own engine, so they are not re-checked. */
  output?: Output;
  /** Safe to send again when the library's owner went away before answering. */
  repeatable: boolean;
}

const declare =
  (repeatable: boolean) =>
  <Output>() =>
  <Input extends z.ZodType>(input: Input): Declaration<Input, Output> => ({ input, repeatable });
const query = declare(true);
const command = declare(false);

const Nothing = z.object({});
/** Absolute paths. */
const Paths = z.array(z.string().min(1).max(32_768)).min(1).max(1_000_000);
const Uids = z.array(Key).min(1).max(100_000);
const Id = z.object({ id: z.string().min(1).max(128) });

export const requests = {
  'station.status': query<StationStatus>()(Nothing),
  /** Listens for as long as the caller stays connected. What is left out follows the settings. */
  'station.listen': query<ListenerStatus>()(
    z.object({ host: Host.optional(), port: Port.optional(), aeTitle: AeTitle.optional() }),
  ),
  'notices.list': query<Notice[]>()(Nothing),
  'notices.clear': query<void>()(Nothing),

  'settings.get': query<Settings>()(Nothing),
  /** Values by `SettingKey`. All are applied, or none. */
  'settings.set': query<Settings>()(z.object({ values: z.record(z.string(), z.unknown()) })),

  'studies.search': query<StudyRow[]>()(StudyQuery),
  'studies.count': query<number>()(StudyFilter),
  'studies.modalities': query<string[]>()(z.object({ source: SourceId })),
  /** Null when the study is gone. */
  'studies.get': query<StudyDetail | null>()(StudyRef),
  /** The patient's other studies, newest first. */
  'studies.related': query<RelatedStudy[]>()(StudyRef),
  'studies.history': query<ChangeRecord[]>()(StudyRef),
  'studies.mark': query<void>()(
    z.object({
      uids: Uids,
      read: z.boolean().optional(),
      protected: z.boolean().optional(),
      clearFault: z.boolean().optional(),
    }),
  ),
  'studies.delete': command<{ binIds: string[] }>()(z.object({ uids: Uids })),

  'frames.get': query<Frame>()(FrameRef),
  /** A PNG no larger than `size` on either side. */
  'frames.thumbnail': query<Uint8Array>()(FrameRef.extend({ size: z.int().min(16).max(1024) })),

  /** A Part 10 file that is never deflated. Its pixel data is empty unless asked for. */
  'objects.read': query<Uint8Array>()(
    z.object({ source: SourceId, uid: Key, pixels: z.boolean().default(false) }),
  ),
  'objects.authorship': query<Omit<Authorship, 'at'>>()(Nothing),
  /** Adds Part 10 files that we made to the library, and returns their instance UIDs. */
  'objects.store': query<string[]>()(
    z.object({ files: z.array(z.instanceof(Uint8Array)).min(1).max(10_000) }),
  ),

  /** Unsaved work on a study, by key. It outlasts closing and crashes. */
  'drafts.get': query<Record<string, unknown>>()(z.object({ studyUid: Key })),
  /** Null removes a draft. */
  'drafts.put': query<void>()(z.object({ studyUid: Key, values: z.record(z.string().max(512), z.json()) })),

  'library.list': query<Record<string, string>[]>()(
    z.object({
      level: z.enum(['study', 'series', 'instance']),
      keys: z.record(z.string(), z.string().max(65_536)),
    }),
  ),
  'library.import': query<ImportReport>()(z.object({ paths: Paths })),
  'library.demo': query<ImportReport>()(Nothing),
  'library.check': query<CheckReport>()(z.object({ repair: z.boolean() })),

  /** Reads files, folders and ZIPs for viewing. The source lasts until closed or the caller leaves. */
  'sources.open': command<OpenedSource>()(z.object({ paths: Paths })),
  'sources.list': query<OpenedSource[]>()(Nothing),
  /** Imports the given studies of a source, or all of it. */
  'sources.import': command<ImportReport>()(z.object({ source: SourceId, uids: Uids.optional() })),
  'sources.close': query<void>()(z.object({ source: SourceId })),

  'held.list': query<HeldGroup[]>()(Nothing),
  'held.settle': command<ImportReport>()(
    Id.extend({ action: z.enum(['merge', 'adopt', 'separate', 'delete']) }),
  ),

  'bin.list': query<BinEntry[]>()(Nothing),
  'bin.restore': command<ImportReport>()(Id),
  'bin.erase': command<void>()(Id),
} as const;

export type RequestName = keyof typeof requests;
/** What a caller sends. */
export type RequestInput<N extends RequestName> = z.input<(typeof requests)[N]['input']>;
/** What a handler gets, with defaults filled in. */
export type CheckedInput<N extends RequestName> = z.output<(typeof requests)[N]['input']>;
export type RequestOutput<N extends RequestName> =
  (typeof requests)[N] extends Declaration<z.ZodType, infer Output> ? Output : never;
