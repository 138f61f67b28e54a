import { create } from 'zustand';
import type { Deidentification } from '#app/contract/deidentify/profiles';
import type { ExportOptions, ExportTarget } from '#app/contract/media/export';
import type { StudyRow } from '#app/view/study-row';
import { toast } from '../../../ui/components/toast';
import { patientLabel } from '../../../ui/labels';
import { showScreen } from '../../../ui/navigation';
import { identityOf } from '../../../viewer/windows';
import { askWhetherToKeep } from './KeepDialog';

export interface Entry {
  row: StudyRow;
  /** Instances. Left out, it is the whole study. */
  part?: string[] | undefined;
}

/** What the Discs screen is putting together. The studies are of one source. */
export interface DiscOrder extends Omit<Partial<ExportOptions>, 'target' | 'deidentification'> {
  entries: Entry[];
  kind: ExportTarget['kind'];
  /** Until the user picks a kind or a place, the kind follows the drives that are found. */
  picked: boolean;
  /** A drive or a path, for each kind that has been given one. */
  places: Partial<Record<ExportTarget['kind'], string>>;
  finalize: boolean;
  append: boolean;
  atRoot: boolean;
  deidentification?: Deidentification | undefined;
}

type DestinationChoice = Pick<DiscOrder, 'kind' | 'places' | 'finalize' | 'append' | 'atRoot'>;

export const useDiscOrder = create<DiscOrder>(() => ({
  entries: [],
  kind: 'drive',
  picked: false,
  places: {},
  finalize: true,
  append: false,
  atRoot: false,
}));

export const changeOrder = (change: Partial<DiscOrder>): void => useDiscOrder.setState(change);

/** What was chosen for some patients must not pass to others: a volume name, a pseudonym, or permission to mix them. */
export function setEntries(entries: Entry[]): void {
  const { deidentification, places, entries: before } = useDiscOrder.getState();
  // The next patient must not replace the last one's file, or join their folder or disc.
  if (!entries.some(({ row }) => before.some((one) => identityOf(one.row) === identityOf(row))))
    changeOrder({
      places: { drive: places.drive, usb: places.usb, 'dvd-ram': places['dvd-ram'] },
      append: false,
      atRoot: false,
    });
  changeOrder({
    entries,
    volumeName: undefined,
    mixPatients: false,
    deidentification:
      entries.length > 0 && deidentification
        ? { ...deidentification, values: {}, shiftDays: undefined, reviewed: [] }
        : undefined,
  });
}

export async function addToDisc(rows: readonly StudyRow[]): Promise<void> {
  const { entries } = useDiscOrder.getState();
  let kept = entries.filter(({ row }) => row.source === rows[0]!.source);
  if (kept.length < entries.length)
    toast('An export takes studies from one source, so the earlier ones were taken off.', {
      tone: 'warning',
    });
  const patients = new Set(rows.map(identityOf));
  const others = kept.filter(({ row }) => !patients.has(identityOf(row)));
  if (others.length > 0) {
    const keep = await askWhetherToKeep([...new Set(others.map(({ row }) => patientLabel(row)))]);
    if (keep === undefined) return;
    if (!keep) setEntries((kept = kept.filter((entry) => !others.includes(entry))));
  }
  const added = rows.filter(({ uid }) => !kept.some(({ row }) => row.uid === uid));
  if (added.length > 0) setEntries([...kept, ...added.map((row) => ({ row }))]);
  showScreen('discs');
}

/** Undefined until the place is chosen. Writing asks before it replaces a file. */
function targetOf({ kind, places, finalize, append, atRoot }: DestinationChoice): ExportTarget | undefined {
  const path = places[kind];
  if (!path) return undefined;
  if (kind === 'drive') return { kind, drive: path, finalize, append };
  if (kind === 'usb') return { kind, path, place: atRoot ? 'root' : 'subfolder' };
  if (kind === 'folder') return { kind, path, inside: true };
  return kind === 'dvd-ram' ? { kind, path } : { kind, path, overwrite: true };
}

export function optionsOf(
  order: DiscOrder,
): (Omit<DiscOrder, keyof DestinationChoice | 'entries' | 'picked'> & { target: ExportTarget }) | undefined {
  const { entries: _entries, picked: _picked, kind, places, finalize, append, atRoot, ...choices } = order;
  const target = targetOf({ kind, places, finalize, append, atRoot });
  return target && { ...choices, target };
}
