import { say, SetupError } from './messages.js';
import { attempt, Interrupted, isOnPath, run } from './programs.js';

/**
 * Installs Debian packages where this user may, and otherwise says exactly how to.
 * @param {string[]} packages
 * @param {string} purpose Completes "… needs these packages".
 */
export async function installPackages(packages, purpose) {
  const names = packages.join(' ');
  if (!isOnPath('apt-get'))
    throw new SetupError(
      `${purpose} needs what Debian packages as: ${names}. Install this system's equivalents.`,
    );
  const advice = `${purpose} needs system packages. Install them with:\n\n  sudo apt-get update && sudo apt-get install --no-install-recommends ${names}\n`;
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '-n'];
  if (asRoot.length > 0 && (await attempt([...asRoot, 'true'])) === undefined) throw new SetupError(advice);

  say(`Installing system packages: ${names}.`);
  const apt = [
    ...asRoot,
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
    '-qq',
    '-o',
    'DPkg::Lock::Timeout=300',
  ];
  // One unreachable source fails the update, though the packages may come from another.
  await attempt([...apt, 'update']);
  await run([...apt, 'install', '-y', '--no-install-recommends', ...packages]).catch((error) => {
    throw error instanceof Interrupted ? error : new SetupError(`${error.message}\n${advice}`);
  });
}
