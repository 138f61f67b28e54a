import { z } from 'zod';
import type { Matches } from '../../dicom/match';
import { Key } from '../../imaging/references';
import { ADMINISTRATOR, READER, TECHNOLOGIST } from '../access';
import { command, query } from '../declare';
import { Deidentification } from '../deidentify/profiles';
import { JobId, RetrieveOptions, RetrieveTarget, Selection, type Job } from '../jobs';
import { NodeDraft, NodeRef, QueryKeys, QueryLevel, type Node, type NodeCheck } from '../nodes';
import type { Clash } from './clashes';

/** A password or token. Left out, the saved one stays; empty removes it. */
const NodeForm = z.object({ node: NodeDraft, secret: z.string().max(16_384).optional() });
/** `once` leaves out the node's further attempts, for a caller that waits. */
const ForNode = z.object({ node: NodeRef, once: z.boolean().default(false) });

export const transferRequests = {
  /** Adds a node, or replaces the one with its ID. It is refused if the node is no longer as in `was`. */
  'nodes.save': command<Node>(ADMINISTRATOR)(NodeForm.extend({ was: z.unknown().optional() })),
  'nodes.remove': command<void>(ADMINISTRATOR)(z.object({ node: NodeRef })),
  /** Tries a node that need not have been saved. */
  'nodes.test': query<NodeCheck[]>(ADMINISTRATOR)(NodeForm),
  'nodes.echo': query<{ milliseconds: number }>(READER)(z.object({ node: NodeRef })),
  /** Returns the usual attributes of the level as well as the keys. The keys are sent as they are given. */
  'nodes.find': query<Matches>(READER)(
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
  'nodes.preview': query<{ type: string; bytes: Uint8Array }>(READER)(
    z.object({
      node: NodeRef,
      studyUid: Key,
      seriesUid: Key,
      instanceUid: Key,
      size: z.int().min(16).max(4096),
    }),
  ),
  /** Each request of the search then returns what it has so far. */
  'nodes.cancel': query<void>(READER)(z.object({ search: z.string().min(1).max(64) })),

  'jobs.send': command<Job>(READER)(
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
  'jobs.return': command<Job>(READER)(z.object({ uid: Key })),
  'jobs.commit': command<Job>(READER)(ForNode.extend({ selection: Selection })),
  /** Fetches a node's copy of a study back, and compares it with the library's. */
  'copies.compare': command<Job>(READER)(ForNode.extend({ uid: Key })),
  /** Clears a study's `differences` at a node, on the user's word. */
  'copies.dismiss': command<void>(TECHNOLOGIST)(z.object({ node: NodeRef, uid: Key })),
  /** One job for each target. A target that is already under way gives that job. */
  'jobs.retrieve': command<Job[]>(READER)(
    ForNode.extend({ targets: z.array(RetrieveTarget).min(1).max(10_000), ...RetrieveOptions.shape }),
  ),

  'clashes.list': query<Clash[]>(READER)(z.object({ job: JobId })),
  'clashes.accept': command<void>(TECHNOLOGIST)(
    z.object({ job: JobId, seals: z.array(Key).min(1).max(100_000) }),
  ),
} as const;
