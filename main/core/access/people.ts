import type { EventMessage } from '#app/contract/events';
import type { Settings } from '#app/contract/settings';
import { STATION } from '#app/contract/users';
import type { Session } from '../../base/session';
import { isShared } from '../../library/drafts';
import type { Library } from '../../library/library';
import { ownerOf } from '../../library/study-owner';

type Values = Record<string, unknown>;

const isReferrer = ({ standing }: Session): boolean => standing.account?.role === 'referrer';
const removed = (keys: readonly string[]): Values => Object.fromEntries(keys.map((key) => [key, null]));

/** What each user sees of drafts and settings, and telling them of changes. */
export class People {
  constructor(
    private readonly library: Library,
    private readonly sessions: ReadonlySet<Session>,
  ) {}

  /** The sessions that are let in, each with whose it now is. */
  private present(): { session: Session; user: string }[] {
    return [...this.sessions].flatMap((session) => {
      const { accounts, account } = session.standing;
      return accounts && !account ? [] : { session, user: account?.name ?? STATION };
    });
  }

  tell(owner: string, event: EventMessage, except?: Session): void {
    for (const { session, user } of this.present())
      if (user === owner && session !== except) session.send(event);
  }

  settingsOf(user: string): Settings {
    const station = this.library.settings();
    return user === STATION ? station : this.library.state.personal.over(station, user);
  }

  /** With no owner, the station's have changed. */
  settingsChanged(owner?: string): void {
    for (const { session, user } of this.present())
      if ((owner ?? user) === user)
        session.send({ name: 'settings.changed', payload: this.settingsOf(user) });
  }

  /** A referrer sees only findings that a report may stand on. */
  draftsOf(place: string, session: Session, user: string): Values {
    const { catalog, state } = this.library;
    if (!isReferrer(session)) return state.drafts.of(place, user);
    const common = state.drafts.common(place);
    const isReported = 'signed-markup' in common || Boolean(catalog.study(place)?.reportRank);
    return Object.fromEntries(Object.entries(common).filter(([key]) => isReported || isShared(key)));
  }

  /** Opened files of the same study and patient share the drafts, under a key of their own. */
  private sendDrafts(session: Session, place: string, values: Values): void {
    if (Object.keys(values).length === 0) return;
    for (const draftKey of new Set([place, ownerOf(this.library, place) ?? place]))
      session.send({ name: 'drafts.changed', payload: { draftKey, values } });
  }

  draftsPut(place: string, values: Values, owner: string): void {
    const shared = Object.fromEntries(Object.entries(values).filter(([key]) => isShared(key)));
    for (const { session, user } of this.present())
      this.sendDrafts(session, place, user === owner ? values : shared);
  }

  /** Tells the owner, or else everyone, what they now see under these keys. */
  draftsChanged(place: string, keys: readonly string[], owner?: string): void {
    if (keys.length === 0) return;
    for (const { session, user } of this.present()) {
      if ((owner ?? user) !== user) continue;
      const seen = this.draftsOf(place, session, user);
      this.sendDrafts(session, place, Object.fromEntries(keys.map((key) => [key, seen[key] ?? null])));
    }
  }

  draftsReplaced(draftKey: string, goneKeys: readonly string[]): void {
    for (const { session, user } of this.present()) {
      const values = { ...removed(goneKeys), ...this.draftsOf(draftKey, session, user) };
      session.send({ name: 'drafts.changed', payload: { draftKey, values, isReplaced: true } });
    }
  }
}
