import type { ExtraName, PlannedDisc } from '#app/contract/media/export';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { SECTOR, sectorsFor } from '#app/discs/iso-layout';
import { sizeOf, type Sizes } from '#app/features/media/spanning';
import type { Extra, ObjectFacts } from './extra';
import { extras } from './extras';
import { syntaxOnDisc } from './object-copy';
import type { Surveyed } from './survey';
import type { TargetState } from './target-state';

/** Volume descriptors, padding, and the top folders. */
const DISC_BYTES = 512 * 1024;
/** A series' folders in two hierarchies, and records for it, its study and its patient. */
const SERIES_BYTES = 6 * SECTOR;
/** The names of an object and of a few files made from it, in two hierarchies. */
const NAME_BYTES = 512;
/** The same for each file of the viewer, whose own estimate counts it. */
const FRAME_NAME_BYTES = 128;

/** The part of those that an image keeps for its directories. */
export const directoryBytes = (objects: readonly Surveyed[], names: readonly ExtraName[]): number =>
  32 * SECTOR +
  sizeOf(objects, {
    object: ({ facts }) => NAME_BYTES + (names.includes('viewer') ? facts.frames * FRAME_NAME_BYTES : 0),
    series: 4 * SECTOR,
  });

const total = <T>(list: readonly T[], size: (one: T) => number): number =>
  list.reduce((sum, one) => sum + size(one), 0);

/** What things take on a disc. Every figure errs on the high side. */
export class Costs {
  private readonly extras: Extra[];
  /** Of a disc with no new object. */
  readonly base: PlannedDisc['bytes'];

  constructor(
    private readonly syntax: 'explicit' | 'stored',
    names: readonly ExtraName[],
    { existing, usedBytes }: TargetState,
  ) {
    this.extras = [...new Set(names)].flatMap((name) => extras[name] ?? []);
    // The extras and the DICOMDIR are made again, for the old objects too.
    const old = existing?.objects ?? [];
    const bytes = Math.ceil(usedBytes / Math.max(1, old.length));
    this.base = {
      existing: usedBytes,
      objects: 0,
      extras:
        total(this.extras, ({ fixedBytes }) => fixedBytes) +
        total(old, ({ record }) =>
          // A record gives no depth. The size of uncompressed files tells it, and the rest may be in colour.
          this.extrasFor({
            ...record,
            bytes,
            samplesPerPixel: record.transferSyntaxUid === EXPLICIT_LITTLE_ENDIAN ? 1 : 3,
            bitsAllocated: 8,
          }),
        ),
      overhead: DISC_BYTES + old.length * SECTOR,
    };
  }

  private extrasFor(facts: ObjectFacts): number {
    return Math.ceil(total(this.extras, (extra) => extra.estimate(facts)));
  }

  onDisc({ facts, explicitBytes }: Surveyed): ObjectFacts {
    const transferSyntaxUid = syntaxOnDisc(facts.transferSyntaxUid, this.syntax);
    return transferSyntaxUid === facts.transferSyntaxUid
      ? facts
      : { ...facts, transferSyntaxUid, bytes: explicitBytes };
  }

  fileBytes(object: Surveyed): number {
    return sectorsFor(this.onDisc(object).bytes) * SECTOR;
  }

  sizes(capacity: number): Sizes<Surveyed> {
    return {
      object: (one) => this.fileBytes(one) + this.extrasFor(this.onDisc(one)) + one.recordBytes + NAME_BYTES,
      series: SERIES_BYTES,
      room: capacity - total(Object.values(this.base), Number),
    };
  }

  bytesOf(objects: readonly Surveyed[]): PlannedDisc['bytes'] {
    const own = total(objects, (one) => this.fileBytes(one));
    const made = total(objects, (one) => this.extrasFor(this.onDisc(one)));
    const { existing, extras, overhead } = this.base;
    return {
      existing,
      objects: own,
      extras: extras + made,
      overhead: overhead + sizeOf(objects, this.sizes(0)) - own - made,
    };
  }
}
