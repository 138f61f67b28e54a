import { z } from 'zod';
import { Entries, Reason } from '../exams/entries';
import type { Frame } from '../imaging/frame';
import type { Authorship } from '../objects/common-modules';
import type { EditableKeyword } from '../dicom/editable';
import type { Clash } from './clashes';
import {
  Changes,
  CharacterSet,
  type Reading,
  Values as EditedValues,
  Rejection,
  Why,
  type CorrectionPlan,
  type CorrectionResult,
  type Proposal,
} from './corrections';
import { Admission, MaskShift, Shown, Still, type Exam, type Exams, type FetchedReports } from './exams';
import { CellOrder, Composition, type CellPreview, type FilmWarning } from './film';
import type { BinEntry, ChangeRecord, CheckReport, HeldGroup, ImportReport, OpenedSource } from './library';
import { JobId, RetrieveOptions, RetrieveTarget, Selection, WaiverReason } from './jobs';
import type { Commitment, Job, JobProblem } from './jobs';
import { ExportOrder, type Drives, type ExportPlan } from './media';
import { AeTitle, Host, Port, Uid } from './names';
import {
  NodeDraft,
  NodeRef,
  QueryKeys,
  QueryLevel,
  type Match,
  type Matches,
  type Node,
  type NodeCheck,
} from './nodes';
import { Feed, ListQuery, type LoggedMessage, type Order, type PerformedStep, type Trial } from './orders';
import { Printer, type PrinterStatus } from './printers';
import { Reconciliation } from './reading';
import type { LibraryPatient, ListedStudy, MountedMedium, ReviewedPatient } from './reading';
import { Prefetch, Route, RuleKind, type OrderDetails, type RuleEntry, type RulePreview } from './rules';
import type { Settings } from './settings';
import type { ListenerStatus, Notice, StationStatus } from './station';
import { Deidentification, Profile, type Comparison, type Survey } from './deidentify';
import { FrameRef, Key, SourceId, StudyFilter, StudyQuery, StudyRef } from './studies';
import type { RelatedStudy, StudyDetail, StudyRow } from './studies';
import { Account, AuditQuery, MAX_PASSWORD_LENGTH, Password, UserName } from './users';
import type { AuditEntry, Standing } from './users';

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

const JobIds = z.object({ ids: z.array(JobId).min(1).max(100_000) });
/** A password or token. Left out, the saved one stays; empty removes it. */
const NodeForm = z.object({ node: NodeDraft, secret: z.string().max(16_384).optional() });
/** `once` leaves out the node's further attempts, for a caller that waits. */
const ForNode = z.object({ node: NodeRef, once: z.boolean().default(false) });

const SettingValues = z.record(z.string(), z.unknown());

const Secret = z.string().max(MAX_PASSWORD_LENGTH);

/** Who may ask for each is in `access`. */
export const requests = {
  'users.standing': query<Standing>()(Nothing),
  /** The ticket signs a later connection in, through `users.resume`. */
  'users.signIn': query<{ ticket: string }>()(z.object({ name: z.string().max(256), password: Secret })),
  'users.resume': query<void>()(z.object({ ticket: Secret })),
  'users.signOut': query<void>()(Nothing),
  'users.changePassword': command<void>()(z.object({ current: Secret, password: Password })),
  'users.list': query<Account[]>()(Nothing),
  'users.add': command<void>()(z.object({ account: Account, password: Password })),
  /** What is still as in `was` is left as it now is, whoever has changed it since. */
  'users.change': command<void>()(
    z.object({ account: Account, password: Password.optional(), was: Account.optional() }),
  ),
  'users.remove': command<void>()(z.object({ name: UserName })),
  'audit.search': query<AuditEntry[]>()(AuditQuery),
  /** Records what left through the window without the engine: a saved picture, a copy, an office print. */
  'audit.note': command<void>()(
    z.object({
      action: z.enum(['exported', 'printed']),
      detail: z.string().max(200),
      studyUids: z.array(Key).max(10_000),
    }),
  ),

  /** Answers once the library can store. */
  'station.ready': query<StationStatus>()(Nothing),
  'station.status': query<StationStatus>()(Nothing),
  /** Listens for as long as the caller stays connected. What is left out follows the settings. */
  'station.listen': query<ListenerStatus>()(
    z.object({
      host: Host.optional(),
      port: Port.optional(),
      aeTitle: AeTitle.optional(),
      hl7Port: Port.optional(),
    }),
  ),
  'notices.list': query<Notice[]>()(Nothing),
  'notices.clear': query<void>()(Nothing),

  'settings.get': query<Settings>()(Nothing),
  /** Values by `SettingKey`. All are applied, or none. It is refused if one in `was` has changed since. */
  'settings.set': query<Settings>()(z.object({ values: SettingValues, was: SettingValues.optional() })),

  'studies.search': query<StudyRow[]>()(StudyQuery),
  'studies.count': query<number>()(StudyFilter),
  'studies.modalities': query<string[]>()(z.object({ source: SourceId })),
  /** Null when the study is gone. */
  'studies.get': query<StudyDetail | null>()(StudyRef),
  /** The same as JSON. A reply to a page is copied three times, and text is copied far faster than objects. */
  'studies.getJson': query<string>()(StudyRef),
  /** The patient's other studies, newest first. */
  'studies.related': query<RelatedStudy[]>()(StudyRef),
  /** The rows of those of the studies that the library has. */
  'studies.local': query<StudyRow[]>()(z.object({ uids: Uids })),
  'studies.commitments': query<Commitment[]>()(z.object({ uid: Key })),
  'studies.history': query<ChangeRecord[]>()(StudyRef),
  'studies.mark': query<void>()(
    z.object({
      uids: Uids,
      read: z.boolean().optional(),
      protected: z.boolean().optional(),
      clearFault: z.boolean().optional(),
    }),
  ),
  'studies.delete': command<{ binIds: string[] }>()(z.object({ uids: Uids, why: Why })),

  'frames.get': query<Frame>()(FrameRef),
  /** A PNG no larger than `size` on either side. */
  'frames.thumbnail': query<Uint8Array>()(
    FrameRef.extend({
      size: z.int().min(16).max(1024),
      /** Without the shutter and overlays, which may hide what is in the pixels. */
      bare: z.boolean().default(false),
    }),
  ),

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
  'drafts.get': query<Record<string, unknown>>()(z.object({ draftKey: Key })),
  /** Null removes a draft. */
  'drafts.put': query<void>()(z.object({ draftKey: Key, values: z.record(z.string().max(512), z.json()) })),

  'library.list': query<Record<string, string>[]>()(
    z.object({
      level: z.enum(['study', 'series', 'instance']),
      keys: z.record(z.string(), z.string().max(65_536)),
      /** As in the worklist's search box. */
      text: z.string().max(65_536).default(''),
    }),
  ),
  'library.import': query<ImportReport>()(z.object({ paths: Paths })),
  'library.demo': query<ImportReport>()(Nothing),
  'library.check': query<CheckReport>()(z.object({ repair: z.boolean() })),

  'deidentify.survey': query<Survey>()(z.object({ source: SourceId, uids: Uids })),
  /** `profile` stands in for the one that is named. */
  'deidentify.preview': query<Comparison>()(
    z.object({ source: SourceId, uid: Key, deidentification: Deidentification, profile: Profile.optional() }),
  ),
  /** Adds de-identified copies to the library. */
  'deidentify.copy': command<ImportReport>()(
    z.object({ selection: Selection, deidentification: Deidentification }),
  ),

  'sources.mounted': query<MountedMedium[]>()(Nothing),
  /**
   * Reads files, folders, ZIPs and ISO images for viewing. With `browse`, what a DICOMDIR lists is read only once
   * it is asked for. The source lasts until closed or the caller leaves.
   */
  'sources.open': query<OpenedSource>()(
    z.object({
      paths: Paths,
      browse: z.boolean().default(false),
      /** What their text is in, whatever they declare. */
      characterSet: CharacterSet.optional(),
      /** As the engine before this one opened them. They get that ID again, unless they have changed. */
      earlier: z.object({ id: z.uuid(), fingerprint: z.string().max(64) }).optional(),
    }),
  ),
  'sources.list': query<OpenedSource[]>()(Nothing),
  /** The series of the given studies, or of all. It reads no file. */
  'sources.contents': query<ListedStudy[]>()(z.object({ source: SourceId, uids: Uids.optional() })),
  /** Whose the given studies and series are, by one file of each series. */
  'sources.review': query<ReviewedPatient[]>()(z.object({ source: SourceId, uids: Uids.optional() })),
  /** The library's patients that match `text`, or without it those that are `like` one. */
  'sources.patients': query<LibraryPatient[]>()(
    z.object({
      text: z.string().max(256).default(''),
      like: z.record(z.enum(['patientName', 'patientId', 'birthDate']), z.string().max(1024)).optional(),
    }),
  ),
  /** Imports the given studies and series of a source, or all of it. */
  'sources.import': command<ImportReport>()(
    z.object({ source: SourceId, uids: Uids.optional(), reconciliation: Reconciliation.optional() }),
  ),
  'sources.close': query<void>()(z.object({ source: SourceId })),

  /** Adds a node, or replaces the one with its ID. The nodes are listed in the settings. */
  /** It is refused if the node is no longer as in `was`. */
  'nodes.save': command<Node>()(NodeForm.extend({ was: z.unknown().optional() })),
  'nodes.remove': command<void>()(z.object({ node: NodeRef })),
  /** Tries a node that need not have been saved. */
  'nodes.test': query<NodeCheck[]>()(NodeForm),
  'nodes.echo': query<{ milliseconds: number }>()(z.object({ node: NodeRef })),
  /** Returns the usual attributes of the level as well as the keys. The keys are sent as they are given. */
  'nodes.find': query<Matches>()(
    z.object({
      node: NodeRef,
      level: QueryLevel,
      keys: QueryKeys,
      /** 0 sets none. */
      limit: z.int().min(0).default(0),
      /** The caller's name for the search, which several requests may share. */
      search: z.string().max(64).default(''),
    }),
  ),
  /** A picture of a remote object, rendered by the node's WADO-URI service. */
  'nodes.preview': query<{ type: string; bytes: Uint8Array }>()(
    z.object({
      node: NodeRef,
      studyUid: Key,
      seriesUid: Key,
      instanceUid: Key,
      size: z.int().min(16).max(4096),
    }),
  ),
  /** Each request of the search then returns what it has so far. */
  'nodes.cancel': query<void>()(z.object({ search: z.string().min(1).max(64) })),

  'jobs.send': command<Job>()(
    ForNode.extend({
      selection: Selection,
      deidentification: Deidentification.optional(),
      /** Follows the node unless given. */
      commit: z.boolean().optional(),
      /** Fails the job unless the commitment report comes in time. */
      awaitReport: z.boolean().default(false),
    }),
  ),
  /** Sends a study's `unreturned` objects to its `origin`. */
  'jobs.return': command<Job>()(z.object({ uid: Key })),
  'jobs.commit': command<Job>()(ForNode.extend({ selection: Selection })),
  /** Fetches a node's copy of a study back, and compares it with the library's. */
  'copies.compare': command<Job>()(ForNode.extend({ uid: Key })),
  /** Clears a study's `differences` at a node, on the user's word. */
  'copies.dismiss': command<void>()(z.object({ node: NodeRef, uid: Key })),
  /** One job for each target. A target that is already under way gives that job. */
  'jobs.retrieve': command<Job[]>()(
    ForNode.extend({ targets: z.array(RetrieveTarget).min(1).max(10_000), ...RetrieveOptions.shape }),
  ),
  /** Newest first. */
  'jobs.list': query<Job[]>()(Nothing),
  'jobs.problems': query<JobProblem[]>()(z.object({ id: JobId })),
  /** Answers when the job has ended. A job runs while someone waits for it, or while the station listens. */
  'jobs.wait': query<Job>()(z.object({ id: JobId })),
  /** This waives a job that is owed, as does removing it. */
  'jobs.cancel': query<void>()(JobIds.extend({ reason: WaiverReason })),
  /** Takes up what is left of each job, at once. `done` has the keys of failed items that the user saw done. */
  'jobs.retry': command<void>()(
    JobIds.extend({ once: z.boolean().default(false), done: z.array(Key).max(10_000).default([]) }),
  ),
  /** Forgets those of the jobs that have ended. */
  'jobs.remove': query<void>()(JobIds.extend({ reason: WaiverReason })),

  /** The composition that was last kept, or null. It outlasts closing and crashes. */
  'clashes.list': query<Clash[]>()(z.object({ job: JobId })),
  'clashes.accept': command<void>()(z.object({ job: JobId, seals: z.array(Key).min(1).max(100_000) })),

  'film.get': query<Composition | null>()(Nothing),
  'film.keep': query<void>()(z.object({ composition: Composition.nullable() })),
  /** One cell as it will print, at the screen's resolution. It fails with the reason why it cannot print. */
  'film.preview': query<CellPreview>()(
    z.object({ order: CellOrder, pixelsPerMm: z.number().min(0.1).max(50) }),
  ),
  /** What the user should know before printing. */
  'film.check': query<FilmWarning[]>()(z.object({ composition: Composition })),
  /** Queues the sheets for a printer: its ID or name, or `AET@HOST:PORT`. A blocking warning refuses it. */
  'film.print': command<Job>()(
    z.object({ printer: NodeRef, composition: Composition, once: z.boolean().default(false) }),
  ),
  /** Writes the sheets at their physical size to an absolute path, with `progress` events. */
  'film.pdf': command<{ sheets: number }>()(
    z.object({ composition: Composition, path: z.string().min(1).max(32_768) }),
  ),
  /** Asks a printer, which need not have been saved. It fails with the reason why it cannot be reached. */
  'printers.status': query<PrinterStatus>()(z.object({ printer: Printer })),

  /** The modality worklist of a node, or of `OWN_ORDERS`. */
  'exams.worklist': query<Matches>()(z.object({ source: NodeRef, keys: QueryKeys })),
  'exams.list': query<Exams>()(Nothing),
  /** What the operator should know before starting. */
  'exams.doubts': query<string[]>()(Admission),
  'exams.start': command<Exam>()(Admission),
  'exams.close': command<Exam>()(
    z.object({ exam: Shown, state: z.enum(['COMPLETED', 'DISCONTINUED']), reason: Reason.optional() }),
  ),
  /** Answers with the new image's UID. `overlay` has a bit for each of its pixels, lowest bit first. */
  'exams.acquire': command<string>()(
    z.object({
      exam: Shown,
      still: Still,
      entries: Entries,
      overlay: z.instanceof(Uint8Array).optional(),
      newSeries: z.boolean().default(false),
    }),
  ),
  /** `shift` moves the mask right and down, in pixels. */
  'exams.subtract': command<string>()(
    z.object({ exam: Shown, live: Key, mask: Key, shift: z.tuple([MaskShift, MaskShift]).default([0, 0]) }),
  ),
  'reports.fetch': query<FetchedReports>()(
    z.object({ studyUid: Uid, node: NodeRef.optional(), keys: QueryKeys.default({}) }),
  ),
  /** As this station knows it, or by N-GET as `node` does. */
  'studyStatus.get': query<Match>()(z.object({ studyUid: Uid, node: NodeRef.optional() })),
  /** The events that only a person can know of. */
  'studyStatus.tell': command<void>()(z.object({ studyUid: Uid, event: z.enum(['arrived', 'verified']) })),

  'media.drives': query<Drives>()(Nothing),
  'media.plan': query<ExportPlan>()(ExportOrder),
  /** Queues the discs of the plan. A blocking notice refuses it. */
  'media.export': command<Job & { plan: ExportPlan }>()(ExportOrder),
  /** The lines of the label of each disc of an export job. */
  'media.jobLabels': query<string[][]>()(z.object({ id: JobId })),
  /** A PDF with a page for each `PlannedDisc`'s label. */
  'media.label': query<Uint8Array>()(
    z.object({
      labels: z
        .array(z.array(z.string().max(65_536)).max(10_000))
        .min(1)
        .max(1000),
    }),
  ),

  'corrections.values': query<Record<EditableKeyword, string>>()(z.object({ studyUid: Key })),
  'corrections.plan': query<CorrectionPlan>()(z.object({ changes: Changes })),
  /** With a plan's `seal`, it does what that plan showed or nothing. */
  'corrections.apply': command<CorrectionResult>()(
    z.object({ changes: Changes, why: Why, seal: Key.optional() }),
  ),
  /** Deletes studies, and sends a rejection note for each. */
  /** The character sets that fit a study's text. Empty if that is plain ASCII. */
  'corrections.readings': query<Reading[]>()(z.object({ source: SourceId, uid: Key })),
  'corrections.characterSet': command<CorrectionResult>()(
    z.object({ studyUid: Key, characterSet: CharacterSet }),
  ),
  'corrections.reject': command<Job[]>()(z.object({ uids: Uids, rejection: Rejection, why: Why })),
  /** The oldest hundred of the attribute changes and rejection notes that wait. `held.changed` tells of them. */
  'corrections.proposals': query<Proposal[]>()(Nothing),
  'corrections.settle': command<CorrectionResult>()(
    z.object({ id: Key, accept: z.boolean(), seal: Key.optional() }),
  ),

  /** What the rules of a kind would do. A `route` or `prefetch` that is being edited stands in for the saved ones. */
  'rules.preview': query<RulePreview>()(
    z.object({ kind: RuleKind, route: Route.optional(), prefetch: Prefetch.optional() }),
  ),
  /** What they did, newest first. */
  'rules.record': query<RuleEntry[]>()(
    z.object({ kind: RuleKind, limit: z.int().min(1).max(10_000).default(500) }),
  ),
  /** Runs the cache autopilot now. */
  'rules.purge': query<RulePreview>()(Nothing),
  'rules.archive': query<void>()(z.object({ uids: Uids })),
  /** A job for each of the studies that has purged objects. */
  'rules.recall': query<Job[]>()(z.object({ uids: Uids })),
  /** All the studies that the caller has open. None is purged until it names others, or leaves. */
  'rules.using': query<void>()(z.object({ uids: z.array(Key).max(100_000) })),
  'rules.unlock': query<void>()(z.object({ uids: Uids })),
  /** Searches the worklist that studies are verified against. */
  'rules.orders': query<OrderDetails[]>()(z.object({ keys: QueryKeys })),
  /** Gives a study an order's values, or with none accepts it as it is. */
  'rules.match': command<void>()(z.object({ uid: Key, values: EditedValues.optional() })),

  'orders.list': query<Order[]>()(ListQuery),
  'orders.performed': query<PerformedStep[]>()(ListQuery),
  /** The orders that a performed step might be linked to. */
  'orders.candidates': query<(Order & { samePatient: boolean })[]>()(ListQuery.extend({ uid: Key })),
  /** Links an unmatched step. Another patient's order is refused without `otherPatient`. */
  'orders.link': command<void>()(
    z.object({ uid: Key, order: z.int(), otherPatient: z.boolean().default(false) }),
  ),
  'hl7.log': query<LoggedMessage[]>()(ListQuery),
  'hl7.message': query<{ text: string; acknowledgement: string }>()(z.object({ id: z.int() })),
  /** Changes nothing. The feed need not be a saved one. */
  'hl7.try': query<Trial>()(z.object({ text: z.string().max(2 ** 20), feed: Feed })),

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
