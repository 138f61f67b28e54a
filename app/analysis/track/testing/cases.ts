import { sizeOf, type Finding, type Lesion, type Organ, type Role, type State, type Visit } from '../lesion';

/** A length, two axes with any volume, a state, or a finding's own fields. Null is not assessed. */
export type Cell = number | [number, number, number?] | State | Partial<Finding> | null;
export type Case = [role: Role, organ: Organ, ...cells: Cell[]][];

function findingOf(lesion: string, cell: NonNullable<Cell>): Finding {
  if (typeof cell === 'string') return { lesion, state: cell };
  const measured = { lesion, modality: 'CT', plane: 'Axial', thickness: 2.5 } as const;
  if (typeof cell === 'number') return { ...measured, size: sizeOf(cell) };
  return Array.isArray(cell) ? { ...measured, size: sizeOf(...cell) } : { ...measured, ...cell };
}

/** Lesions L1, L2 and so on, in studies 1.1, 1.2 and so on, on the first of every other month of 2024. */
export function visitsOf(rows: Case): Visit[] {
  const lesions = rows.map(([role, organ], i): Lesion => ({
    uid: `2.${i + 1}`,
    name: `L${i + 1}`,
    role,
    organ,
    origin: '1.1',
    changedAt: 0,
  }));
  return rows[0]!.slice(2).map((_, at) => ({
    ...{
      studyUid: `1.${at + 1}`,
      date: `2024${String(2 * at + 1).padStart(2, '0')}01`,
      time: '',
      lesions,
      isBaseline: false,
    },
    findings: rows.flatMap(([, , ...cells], i) => (cells[at] ? findingOf(lesions[i]!.uid, cells[at]) : [])),
  }));
}
