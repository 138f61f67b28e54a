import { z } from 'zod';
import { Account, Password, type Role } from '#app/contract/users';
import { useStanding } from '../../platform/access';
import { transport } from '../../platform/transport';
import { showDialog } from '../../ui/components/Dialog';
import { toast } from '../../ui/components/toast';
import { choice, personName, secret, text } from '../../ui/settings/control';
import { FormDialog } from '../../ui/settings/FormDialog';

export const roleNames: Record<Role, string> = {
  referrer: 'Referrer',
  reader: 'Reader',
  technologist: 'Technologist',
  administrator: 'Administrator',
};

const agree = ({ password, again }: { password: string; again: string }): boolean => password === again;
const DIFFER = { path: ['again'], message: 'The two passwords differ' };
const AGAIN = { name: 'again', label: 'Repeat it', control: secret } as const;

export function editUser(known?: Account): void {
  const first = !useStanding.getState().accounts;
  const schema = Account.extend({
    password: known ? Password.or(z.literal('')) : Password,
    again: z.string(),
  }).refine(agree, DIFFER);
  const blank: Account = { name: '', fullName: '', role: first ? 'administrator' : 'reader' };
  showDialog((close) => (
    <FormDialog
      title={known ? `Edit ${known.name}` : 'Add a user'}
      description={
        first ? 'The first user is an administrator. From then on, everyone must sign in.' : undefined
      }
      schema={schema}
      initial={{ ...(known ?? blank), password: '', again: '' }}
      fields={[
        { name: 'name', label: 'User name', control: text, when: () => !known },
        {
          name: 'fullName',
          label: 'Full name',
          help: 'It is written into the states and reports that the user saves.',
          control: personName,
        },
        {
          name: 'role',
          label: 'Role',
          help: 'A referrer may only view. A technologist may also delete, edit and unlock. An administrator may also change settings.',
          control: choice(roleNames),
          when: () => !first,
        },
        { name: 'password', label: 'Password', help: known && 'Left empty, it stays.', control: secret },
        AGAIN,
      ]}
      submit={({ password, again: _, ...account }) =>
        known
          ? transport.request('users.change', { account, password: password || undefined, was: known })
          : transport.request('users.add', { account, password })
      }
      onClose={close}
    />
  ));
}

export function changePassword(): void {
  showDialog((close) => (
    <FormDialog
      title="Change your password"
      schema={z.object({ current: z.string(), password: Password, again: z.string() }).refine(agree, DIFFER)}
      initial={{ current: '', password: '', again: '' }}
      fields={[
        { name: 'current', label: 'Current password', control: secret },
        { name: 'password', label: 'New password', control: secret },
        AGAIN,
      ]}
      submit={async ({ current, password }) => {
        await transport.request('users.changePassword', { current, password });
        toast('Your password is changed.');
      }}
      onClose={close}
    />
  ));
}
