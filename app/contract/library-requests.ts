import { z } from 'zod';
import { SourceId } from '../imaging/references';
import { ADMINISTRATOR, READER, READER_HERE, REFERRER, TECHNOLOGIST } from './access';
import { command, Nothing, query, Uids } from './declare';
import {
  Reconciliation,
  type LibraryPatient,
  type ListedStudy,
  type MountedMedium,
  type ReviewedPatient,
} from './importing';
import type { BinEntry, CheckReport, HeldGroup, ImportReport, OpenedSource } from './library';
import { CharacterSet } from './names';

/** Absolute paths. */
const Paths = z.array(z.string().min(1).max(32_768)).min(1).max(1_000_000);
const Id = z.object({ id: z.string().min(1).max(128) });

export const libraryRequests = {
  'library.list': query<Record<string, string>[]>(READER)(
    z.object({
      level: z.enum(['study', 'series', 'instance']),
      keys: z.record(z.string(), z.string().max(65_536)),
      /** As in the worklist's search box. */
      text: z.string().max(65_536).default(''),
    }),
  ),
  'library.import': query<ImportReport>(READER_HERE)(z.object({ paths: Paths })),
  'library.demo': query<ImportReport>(READER)(Nothing),
  'library.check': query<CheckReport>(ADMINISTRATOR)(z.object({ repair: z.boolean() })),

  'sources.mounted': query<MountedMedium[]>(READER_HERE)(Nothing),
  /**
   * Reads files, folders, ZIPs and ISO images for viewing. With `browse`, what a DICOMDIR lists is read only once
   * it is asked for. The source lasts until closed or the caller leaves.
   */
  'sources.open': query<OpenedSource>(READER_HERE)(
    z.object({
      paths: Paths,
      browse: z.boolean().default(false),
      /** What their text is in, whatever they declare. */
      characterSet: CharacterSet.optional(),
      /** As the engine before this one opened them. They get that ID again, unless they have changed. */
      earlier: z.object({ id: z.uuid(), fingerprint: z.string().max(64) }).optional(),
    }),
  ),
  'sources.list': query<OpenedSource[]>(REFERRER)(Nothing),
  /** The series of the given studies, or of all. It reads no file. */
  'sources.contents': query<ListedStudy[]>(READER_HERE)(
    z.object({ source: SourceId, uids: Uids.optional() }),
  ),
  /** Whose the given studies and series are, by one file of each series. */
  'sources.review': query<ReviewedPatient[]>(READER_HERE)(
    z.object({ source: SourceId, uids: Uids.optional() }),
  ),
  /** The library's patients that match `text`, or without it those that are `like` one. */
  'sources.patients': query<LibraryPatient[]>(READER_HERE)(
    z.object({
      text: z.string().max(256).default(''),
      like: z.record(z.enum(['patientName', 'patientId', 'birthDate']), z.string().max(1024)).optional(),
    }),
  ),
  /** Imports the given studies and series of a source, or all of it. */
  'sources.import': command<ImportReport>(READER_HERE)(
    z.object({ source: SourceId, uids: Uids.optional(), reconciliation: Reconciliation.optional() }),
  ),
  'sources.close': query<void>(READER_HERE)(z.object({ source: SourceId })),

  'held.list': query<HeldGroup[]>(READER)(Nothing),
  'held.settle': command<ImportReport>(TECHNOLOGIST)(
    Id.extend({ action: z.enum(['merge', 'adopt', 'separate', 'delete']) }),
  ),

  'bin.list': query<BinEntry[]>(READER)(Nothing),
  'bin.restore': command<ImportReport>(TECHNOLOGIST)(Id),
  'bin.erase': command<void>(TECHNOLOGIST)(Id),
} as const;
