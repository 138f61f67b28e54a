import type { ReactElement } from 'react';
import { formatPersonName } from '#app/dicom/format';
import { transport, useRequest } from '../../platform/transport';
import { ItemList } from '../../ui/settings/ItemList';
import { editUser, roleNames } from './forms';

export function UserList(): ReactElement {
  const { data: accounts, error } = useRequest('users.list', {}, ['users.changed']);
  if (!accounts) return <p className="muted">{error}</p>;
  return (
    <ItemList
      items={accounts}
      nameOf={({ name }) => name}
      detail={({ fullName, role }) => (
        <p className="muted">{[roleNames[role], formatPersonName(fullName)].filter(Boolean).join(' · ')}</p>
      )}
      edit={editUser}
      consequence={() =>
        accounts.length === 1
          ? 'With no user left, nobody has to sign in, anyone at this station may do everything, and browser access stops.'
          : 'They are signed out at once, and their own settings are deleted. Any reader can take over their unsaved work. The audit trail keeps what they did.'
      }
      remove={({ name }) => transport.request('users.remove', { name })}
      note={accounts.length === 0 ? 'With no users, nobody signs in and everything is allowed.' : ''}
      addLabel="Add a user…"
    />
  );
}
