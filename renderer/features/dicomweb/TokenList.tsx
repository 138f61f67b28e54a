import { Plus } from 'lucide-react';
import type { ReactElement } from 'react';
import type { TokenRecord } from '#app/contract/users';
import { transport, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { confirm } from '../../ui/components/confirm';
import { attempt } from '../../ui/components/toast';
import { ButtonRow } from '../../ui/settings/form';
import { makeToken } from './make-token';

const when = (time: number): string =>
  new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

async function revoke({ name }: TokenRecord): Promise<void> {
  const message = 'Whatever uses it is shut out at once. This cannot be undone.';
  if (await confirm({ title: `Revoke ${name}?`, message, action: 'Revoke', danger: true }))
    await attempt(`Could not revoke ${name}`, () => transport.request('tokens.revoke', { name }));
}

export function TokenList(): ReactElement {
  const { data: tokens, error } = useRequest('tokens.list', {}, ['users.changed']);
  const { data: accounts = [] } = useRequest('users.list', {}, ['users.changed']);
  if (!tokens) return <p className="muted">{error}</p>;
  return (
    <>
      {tokens.map((token) => (
        <div key={token.name} className="setting">
          <div>
            <bdi>{token.name}</bdi>
            <p className="muted">
              Acts as <bdi>{token.user}</bdi> · Made {when(token.madeAt)} ·{' '}
              {token.usedAt === null ? 'Never used' : `Last used ${when(token.usedAt)}`}
            </p>
          </div>
          <div className="setting-control">
            <Button aria-label={`Revoke ${token.name}`} onClick={() => void revoke(token)}>
              Revoke…
            </Button>
          </div>
        </div>
      ))}
      <ButtonRow
        note={
          accounts.length === 0
            ? 'A token acts as a user, so add one on the Users page first.'
            : 'A token lets a program act as a user without their password.'
        }
      >
        <Button icon={Plus} disabled={accounts.length === 0} onClick={() => makeToken(accounts)}>
          Make a token…
        </Button>
      </ButtonRow>
    </>
  );
}
