import { createHmac, randomUUID } from 'node:crypto';
import { createWriteStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Deidentification, Profile } from '#app/contract/deidentify/profiles';
import { tagOf } from '#app/dicom/dictionary';
import type { DicomFile } from '#app/dicom/parse-file';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { blackedOut } from '#app/features/deidentify/blackout';
import { identityOf, isSamePatient, traitsOf, type Traits } from '#app/features/deidentify/identity';
import { planDeidentification, type Plan } from '#app/features/deidentify/plan';
import { remapUid, type Hash } from '#app/features/deidentify/values';
import { pixelElement } from '#app/imaging/layout';
import { makePrivateFolder } from '#native/files/private';
import { BorrowedBuffers } from '../../base/files/borrowed-buffers';
import type { Chunks } from '../../base/files/chunks';
import { openDicomFile, type OpenDicomFile } from '../../base/files/dicom-file';
import { rewriteFile } from '../../base/files/rewrite-file';
import { transcodeFile } from '../../codecs/transcode/transcode';
import { Pseudonyms, type PseudonymRecords } from './pseudonyms';

/** A copy with other values or dates is another object, and an archive must not take it for the same. */
export function hashFor(
  secret: Uint8Array,
  profileName: string,
  { values, shiftDays }: Pick<Deidentification, 'values' | 'shiftDays'> = { values: {} },
): Hash {
  const given = Object.entries(values)
    .filter(([, value]) => value)
    .sort();
  const ofProfile = createHmac('sha256', secret).update(profileName.toLowerCase()).digest();
  const ofUse = createHmac('sha256', ofProfile)
    .update(JSON.stringify([given, shiftDays]))
    .digest();
  return (text) =>
    createHmac('sha256', text.startsWith('uid ') ? ofUse : ofProfile)
      .update(text)
      .digest();
}

/** One job's de-identification, ready for any number of files. */
export class Deidentifier {
  private readonly hash: Hash;
  private readonly pseudonyms: Pseudonyms;
  /** Whom the user's own name, ID or birth date has been given to. */
  private patient: Traits | undefined;

  /**
   * @param secret The station's. With the profile's name it settles every new UID, pseudonym and shift.
   * @param scratch A private folder, for images that must be decompressed to be blacked out.
   */
  constructor(
    readonly profile: Profile,
    readonly job: Omit<Deidentification, 'profile'>,
    secret: Uint8Array,
    readonly scratch: string,
    records: PseudonymRecords,
  ) {
    const hash = hashFor(secret, profile.name, job);
    const reassignments = new Map<string, number>();
    // Copies from before and after a correction to another person have two pseudonyms, and so must not share a UID.
    this.hash = (text) => {
      if (!text.startsWith('uid ')) return hash(text);
      if (!reassignments.has(text)) reassignments.set(text, records.reassignmentOf?.(text.slice(4)) ?? 0);
      const reassignment = reassignments.get(text);
      return hash(reassignment ? `${text} ${reassignment}` : text);
    };
    this.pseudonyms = new Pseudonyms(records, hashFor(secret, profile.name));
  }

  plan({ dataSet }: DicomFile): Plan {
    const { PatientName, PatientID, PatientBirthDate } = this.job.values;
    const identity = identityOf(dataSet);
    if (PatientName || PatientID || PatientBirthDate) {
      const traits = traitsOf(identity);
      if (!isSamePatient((this.patient ??= traits), traits))
        throw new Error('It is of a second patient, and the name, ID or birth date given is for one.');
    }
    const { id, shiftDays: own } = this.pseudonyms.of(identity);
    const shiftDays = PatientID ? this.pseudonyms.shiftOfSubject(PatientID, this.job.shiftDays ?? own) : own;
    return planDeidentification(dataSet, this.profile, this.job, this.hash, { id, shiftDays });
  }

  /** What a copy has in place of one of the UIDs that name it. */
  uidOf(keyword: 'StudyInstanceUID' | 'SOPInstanceUID', uid: string): string {
    const { overrides, keepUids } = this.profile;
    const chosen = overrides.findLast(({ tag }) => parseInt(tag, 16) === tagOf(keyword))?.action;
    return (chosen ? chosen === 'keep' : keepUids) ? uid : remapUid(uid, this.hash);
  }

  /** Whether the user has chosen to leave such an object out. */
  excludes({ risk }: Plan): boolean {
    return risk !== undefined && this.job.excluded.includes(risk);
  }

  /** The whole new file, in chunks of bounded size. It keeps its transfer syntax unless it is compressed and blacked out. */
  bytesOf(file: OpenDicomFile, plan = this.plan(file)): AsyncGenerator<Uint8Array> & Chunks {
    const borrowed = new BorrowedBuffers();
    return borrowed.over(this.chunksOf(file, plan, borrowed));
  }

  private async *chunksOf(
    file: OpenDicomFile,
    plan: Plan,
    borrowed: BorrowedBuffers,
  ): AsyncGenerator<Uint8Array> {
    const pixels = plan.rectangles.length > 0 ? pixelElement(file.dataSet) : undefined;
    if (!pixels || (!pixels.fragments && pixels.littleEndian)) {
      const source = pixels && blackedOut(file.dataSet, plan.rectangles);
      // The old header names the sending station.
      return yield* rewriteFile(file, plan.edits, {
        source,
        borrowed,
        identity: { sourceAeTitle: undefined },
      });
    }
    makePrivateFolder(this.scratch);
    const path = join(this.scratch, randomUUID());
    try {
      await pipeline(
        transcodeFile(file.path, EXPLICIT_LITTLE_ENDIAN),
        createWriteStream(path, { flags: 'wx', mode: 0o600 }),
      );
      using plain = await openDicomFile(path);
      yield* this.chunksOf(plain, this.plan(plain), borrowed);
    } finally {
      rmSync(path, { force: true });
    }
  }
}
