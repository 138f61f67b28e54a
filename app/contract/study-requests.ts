import { z } from 'zod';
import type { StackShare } from '../imaging/automatic-window';
import type { Frame } from '../imaging/frame';
import { FrameRef, Key, SourceId } from '../imaging/references';
import type { Authorship } from '../objects/common-modules';
import { Priority } from '../view/reading-status';
import { StudyRef, type RelatedStudy, type StudyDetail, type StudyRow } from '../view/study-row';
import { READER, READER_HERE, REFERRER, REFERRER_HERE, TECHNOLOGIST } from './access';
import { bulky, command, Nothing, query, Uids } from './declare';
import { MOST_FRAMES_ORDERED, type ObjectPlace } from './frame-stream';
import type { Commitment } from './jobs';
import type { ChangeRecord } from './library';
import { Why } from './names';
import { StudyFilter, StudyQuery } from './studies';
import type { LeftWork } from './users';

/** What a report was written from. */
const ReportBasis = z.object({
  /** The UIDs of the study's reports that its author has seen. It is refused if another is current. */
  seen: z.array(Key).max(10_000),
  /** Of the other studies whose markup it may quote. */
  draftKeys: z.array(Key).max(1000),
});
export type ReportBasis = z.infer<typeof ReportBasis>;

export const studyRequests = {
  'studies.search': query<StudyRow[]>(REFERRER)(StudyQuery),
  'studies.count': query<number>(REFERRER)(StudyFilter),
  'studies.modalities': query<string[]>(REFERRER)(z.object({ source: SourceId })),
  /** Null when the study is gone. */
  'studies.get': { ...query<StudyDetail | null>(REFERRER)(StudyRef), long: true },
  /** The patient's other studies, newest first. */
  'studies.related': query<RelatedStudy[]>(REFERRER)(StudyRef),
  /** The rows of those of the studies that the library has. */
  'studies.local': query<StudyRow[]>(REFERRER)(z.object({ uids: Uids })),
  'studies.commitments': query<Commitment[]>(READER)(z.object({ uid: Key })),
  'studies.history': query<ChangeRecord[]>(READER)(StudyRef),
  'studies.mark': query<void>(READER)(
    z.object({
      uids: Uids,
      read: z.boolean().optional(),
      protected: z.boolean().optional(),
      clearFault: z.boolean().optional(),
      /** Null goes back to that of the order or the images. */
      priority: Priority.nullable().optional(),
    }),
  ),
  'studies.delete': command<{ binIds: string[] }>(TECHNOLOGIST)(z.object({ uids: Uids, why: Why })),

  /** For commands. A page reads frames itself, from the stream of frame-stream.ts. */
  'frames.get': query<Frame>(READER_HERE)(FrameRef),
  /** Says that thumbnails will be wanted. */
  'frames.prepare': query<void>(REFERRER)(Nothing),
  /** For a frame that `dependsOnStack`. */
  'frames.stackShare': query<StackShare>(REFERRER)(
    z.object({
      source: SourceId,
      frame: z.object({
        ...{ studyUid: z.string(), seriesUid: z.string(), sopInstanceUid: z.string() },
        ...{ frameNumber: z.int(), frameCount: z.number(), columns: z.int().min(1), rows: z.int().min(1) },
      }),
    }),
  ),
  /** A PNG no larger than `size` on either side. */
  'frames.thumbnail': query<Uint8Array>(REFERRER)(
    FrameRef.extend({
      size: z.int().min(16).max(1024),
      /** Without the shutter and overlays, which may hide what is in the pixels. */
      bare: z.boolean().default(false),
    }),
  ),

  /** A Part 10 file that is never deflated. Its pixel data is empty unless asked for. */
  'objects.read': bulky(
    query<Uint8Array>(REFERRER)(z.object({ source: SourceId, uid: Key, pixels: z.boolean().default(false) })),
  ),
  /** For the server of the frame stream. It counts as viewing them. */
  'objects.locate': query<ObjectPlace[]>(REFERRER_HERE)(
    z.object({ objects: z.array(z.object({ source: SourceId, uid: Key })).max(MOST_FRAMES_ORDERED) }),
  ),
  /** The values of the order that an object's study was made for, by keyword. */
  'objects.order': query<Record<string, string> | null>(REFERRER)(
    z.object({
      StudyInstanceUID: Key,
      AccessionNumber: z.string().max(1024),
      PatientID: z.string().max(1024),
      IssuerOfPatientID: z.string().max(1024),
      PatientName: z.string().max(1024),
      PatientBirthDate: z.string().max(1024),
      PatientSex: z.string().max(1024),
    }),
  ),
  /** While it is on, what this user's windows read of these studies is recorded as loaded ahead, and not as viewed. */
  'objects.loadAhead': query<void>(READER)(z.object({ uids: z.array(Key).max(1000), on: z.boolean() })),
  /** These studies of the library have come on show, though a window may need to read nothing more of them. */
  'objects.shown': query<void>(REFERRER)(z.object({ uids: z.array(Key).max(1000) })),
  'objects.authorship': query<Omit<Authorship, 'at'>>(READER)(Nothing),
  /** Adds Part 10 files that we made to the library, and returns their instance UIDs. */
  'objects.store': bulky(
    query<string[]>(READER)(
      z.object({
        files: z.array(z.instanceof(Uint8Array)).min(1).max(10_000),
        report: ReportBasis.optional(),
      }),
    ),
  ),

  /** The caller's unsaved work on a study, by key, over what is `common` to all. It outlasts closing and crashes. */
  'drafts.get': query<Record<string, unknown>>(REFERRER)(
    z.object({ draftKey: Key, common: z.boolean().optional() }),
  ),
  /** Null removes a draft. */
  'drafts.put': query<void>(READER)(
    z.object({ draftKey: Key, values: z.record(z.string().max(512), z.json()) }),
  ),
  'drafts.left': query<LeftWork[]>(READER)(z.object({ draftKey: Key })),
  /** Makes it the caller's. False if some stays behind, because the caller has a draft of the same kind. */
  'drafts.takeOver': command<boolean>(READER)(z.object({ draftKey: Key, owner: z.string().max(128) })),
} as const;
