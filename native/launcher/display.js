import { SetupError } from './messages.js';

/** @returns {boolean} */
export function hasDisplay() {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

export function needDisplay() {
  if (!hasDisplay())
    throw new SetupError(
      'There is no display to open a window on. `viewbox serve` runs without one, and `viewbox --help` lists the commands.',
    );
}

/**
 * The command line that runs `argv` on a virtual display of its own, where the platform has those.
 * @param {string[]} argv
 * @returns {string[]}
 */
export function onVirtualDisplay(argv) {
  return process.platform === 'linux' ? ['xvfb-run', '-a', '-s', '-screen 0 1920x1200x24', ...argv] : argv;
}
