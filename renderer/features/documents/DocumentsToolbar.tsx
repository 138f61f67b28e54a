import type { ReactElement } from 'react';
import { CommandButton } from '../../commands/CommandButton';

export function DocumentsToolbar(): ReactElement {
  return <CommandButton id="keyImage" />;
}
