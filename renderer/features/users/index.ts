import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { userCommands } from './commands';
import { auditPage, ownPage, settingsPage, syslogPage } from './settings-page';
import { UserMenu } from './UserMenu';

export { SignIn } from './SignIn';
export { SignedOut } from './SignedOut';
export { signOutWhenIdle } from './idle';
export { useSignedOut } from './sign-out';
export { useLapsed, watchStanding } from './watch';

/** Accounts, signing in and the audit trail. */
export const users: Feature = {
  commands: [at(50, userCommands)],
  settingsPages: [at(71, ownPage), at(110, settingsPage), at(130, auditPage), at(131, syslogPage)],
  topBarItems: [at(10, UserMenu)],
};
