import { UserRound } from 'lucide-react';
import type { ReactElement } from 'react';
import { menuActionOf } from '../../commands/table';
import { useStanding } from '../../platform/access';
import { Button } from '../../ui/components/Button';
import { DropdownMenu } from '../../ui/components/Menu';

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
