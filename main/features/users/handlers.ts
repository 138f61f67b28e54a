import { RequestError } from '#app/base/errors';
import { UserName } from '#app/contract/users';
import { unlessFull } from '../../base/files/system-errors';
import type { Session } from '../../base/session';
import { HERE } from '../../core/access/attempts';
import type { Core } from '../../core/core';
import type { HandlersOf } from '../../core/handlers';
import { SIGN_IN_FAILED, SIGNED_OUT } from './audit-message';

/** What this feature may use of the core. */
export type UsersCore = Pick<
  Core,
  'library' | 'accounts' | 'audit' | 'features' | 'broadcast' | 'notify' | 'statusChanged'
>;

const placeOf = ({ caller }: Session): string => caller.address ?? HERE;

export function userHandlers(core: UsersCore): HandlersOf<'users' | 'audit'> {
  const { accounts, audit } = core;
  const { drafts, personal } = core.library.state;
  const changed = { name: 'users.changed', payload: {} } as const;

  async function manage({ caller }: Session, detail: string, change: () => unknown): Promise<void> {
    await change();
    audit.record(caller, 'accounts', detail);
    core.broadcast(changed);
    // Later, so that a browser still gets its answer.
    setImmediate(() => void core.features.call('reconcile'));
  }

  /** The last user goes on working without an account, so their settings become the station's. */
  async function remove(name: string): Promise<void> {
    const names = accounts.names();
    const isLast = names.length === 1 && names[0] === name;
    if (isLast) await core.library.settingsStore.set(personal.of(name));
    accounts.remove(name);
    drafts.retire(name, !accounts.inUse());
    personal.forget(name);
  }

  function studiesNamedBy(text: string): string[] {
    const { catalog } = core.library;
    try {
      return text ? catalog.studiesWithNumberLike(text) : [];
    } catch {
      // The trail must be readable while the index is damaged.
      return [];
    }
  }

  return {
    'users.standing': (_, { standing }) => {
      if (!standing.account) return standing;
      const { name } = standing.account;
      // On a full disk one must still get in, to delete.
      let userKey = name;
      unlessFull(() => void (userKey = personal.userKey(name)));
      return { ...standing, userKey };
    },
    'users.signIn': async ({ name: typed, password }, session) => {
      if (!accounts.inUse()) throw new RequestError('usage', 'This library has no users to sign in as.');
      const name = UserName.safeParse(typed).data ?? '';
      if (!(await accounts.verify(name, password, placeOf(session)))) {
        // What is typed as a name is sometimes a password.
        const known = accounts.list().some((account) => account.name === name);
        audit.record({ ...session.caller, user: known ? name : '' }, 'access', SIGN_IN_FAILED);
        throw new RequestError('refused', 'The name or password is wrong.');
      }
      accounts.revoke(session.ticket);
      session.ticket = accounts.issueTicket(name, placeOf(session));
      audit.record({ ...session.caller, user: name }, 'access', 'Signed in');
      // The reply goes first: a browser keeps its ticket before it reloads.
      setImmediate(() => session.send(changed));
      return { ticket: session.ticket };
    },
    'users.resume': ({ ticket }, session) => void (session.ticket = ticket),
    'users.signOut': (_, session) => {
      if (!session.standing.account) return;
      audit.record(session.caller, 'access', SIGNED_OUT);
      accounts.revoke(session.ticket);
      core.broadcast(changed);
    },
    'users.changePassword': async ({ current, password }, session) => {
      const { account } = session.standing;
      if (!account) throw new RequestError('usage', 'Nobody is signed in.');
      if (!(await accounts.verify(account.name, current, placeOf(session))))
        throw new RequestError('refused', 'The current password is wrong.');
      await manage(session, 'Changed their password', () =>
        accounts.change({ name: account.name }, password, session.ticket),
      );
    },
    'users.list': () => accounts.list(),
    'users.add': ({ account, password }, session) =>
      manage(session, `Added ${account.name} as ${account.role}`, () => accounts.add(account, password)),
    'users.change': ({ account, password, was }, session) => {
      const { name, role, fullName } = account;
      const changes = {
        name,
        ...(role !== was?.role && { role }),
        ...(fullName !== was?.fullName && { fullName }),
      };
      const shown = changes.role ?? accounts.list().find((one) => one.name === name)?.role;
      return manage(session, `Set ${name} as ${shown}${password ? ', with a new password' : ''}`, () =>
        accounts.change(changes, password, session.ticket),
      );
    },
    'users.remove': ({ name }, session) => manage(session, `Removed ${name}`, () => remove(name)),

    'audit.search': (query) => audit.search(query, studiesNamedBy(query.text)),
    'audit.note': ({ action, detail, studyUids }, { caller }) =>
      audit.record(caller, action, detail, studyUids),
  };
}
