import type { Reader } from '#app/contract/reading/requests';
import { formatPersonName } from '#app/dicom/format';
import { userOf, type Session } from '../../base/session';
import type { Core } from '../../core/core';

/** Who is reading which study. With no accounts, nobody has colleagues. */
export class Readers {
  /** A window's session outlasts a sign-in, so what it has open counts only under the same ticket. */
  private readonly open = new Map<Session, { ticket: string; uids: readonly string[] }>();

  constructor(private readonly core: Pick<Core, 'library' | 'accounts' | 'broadcast'>) {}

  setOpen(session: Session, uids: readonly string[]): void {
    if (session.signal.aborted || !session.standing.account) return;
    const changed = (): void => this.core.broadcast({ name: 'readers.changed', payload: {} });
    if (!this.open.has(session))
      session.signal.addEventListener('abort', () => this.open.delete(session) && changed());
    this.open.set(session, { ticket: session.ticket, uids });
    changed();
  }

  openByColleagues(asker: Session): { studyUid: string; owner: string }[] {
    const user = userOf(asker);
    return [...this.open].flatMap(([{ standing, ticket }, opened]) => {
      const { account } = standing;
      if (!account || account.name === user || account.role === 'referrer' || ticket !== opened.ticket)
        return [];
      return opened.uids.map((studyUid) => ({ studyUid, owner: account.name }));
    });
  }

  colleaguesOf(asker: Session): Reader[] {
    const { accounts, library } = this.core;
    const names = new Map(
      accounts.list().map(({ name, fullName }) => [name, formatPersonName(fullName) || name]),
    );
    names.delete(userOf(asker));
    const readers = new Map<string, Reader>();
    const note = (what: 'isOpen' | 'hasDraft', all: { studyUid: string; owner: string }[]): void => {
      for (const { studyUid: uid, owner } of all) {
        const [name, key] = [names.get(owner), `${owner} ${uid}`];
        if (name)
          readers.set(key, { uid, name, isOpen: false, hasDraft: false, ...readers.get(key), [what]: true });
      }
    };
    note('isOpen', this.openByColleagues(asker));
    note('hasDraft', library.state.reading.draftAuthors());
    return [...readers.values()];
  }
}
