import { UserRound } from 'lucide-react';
import type { ReactElement } from 'react';
import { menuActionOf } from '../commands/table';
import { Button } from '../components/Button';
import { DropdownMenu } from '../components/Menu';
import { useStanding } from './store';

export function UserMenu(): ReactElement | null {
  const { account } = useStanding();
  return (
    account && (
      <DropdownMenu items={() => [menuActionOf('changePassword'), menuActionOf('signOut')]}>
        <Button variant="quiet" icon={UserRound} aria-label={`Signed in as ${account.name}`}>
          {account.name}
        </Button>
      </DropdownMenu>
    )
  );
}
