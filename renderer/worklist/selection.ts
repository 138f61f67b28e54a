import type { StudyRow } from '#app/view/study-row';

/** By UID and never by position, because rows move as studies arrive. */
export interface Selection {
  uids: string[];
  /** The row that the keys move from and the panel describes. */
  current?: string;
  /** Where a range starts. */
  anchor?: string;
}

export const NO_SELECTION: Selection = { uids: [] };

export interface Modifiers {
  shiftKey: boolean;
  ctrlKey: boolean;
  metaKey: boolean;
}

export const deselect = ({ anchor }: Selection): Selection => ({ uids: [], anchor });

export function selectAll({ current }: Selection, rows: readonly Pick<StudyRow, 'uid'>[]): Selection {
  const uids = rows.map(({ uid }) => uid);
  const kept = current !== undefined && uids.includes(current) ? current : uids[0];
  return { uids, current: kept, anchor: kept };
}

export function select(
  selection: Selection,
  rows: readonly Pick<StudyRow, 'uid'>[],
  uid: string,
  keys?: Modifiers,
): Selection {
  const [from, to] = [selection.anchor, uid].map((one) => rows.findIndex((row) => row.uid === one)) as [
    number,
    number,
  ];
  if (keys?.shiftKey && from >= 0 && to >= 0) {
    return {
      uids: rows.slice(Math.min(from, to), Math.max(from, to) + 1).map((row) => row.uid),
      current: uid,
      anchor: selection.anchor,
    };
  }
  if (!keys?.ctrlKey && !keys?.metaKey) return { uids: [uid], current: uid, anchor: uid };
  const uids = selection.uids.includes(uid)
    ? selection.uids.filter((other) => other !== uid)
    : [...selection.uids, uid];
  return { uids, current: uids.at(-1), anchor: uid };
}
