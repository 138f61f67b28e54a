/** A failure whose message says all that the user needs. */
export class SetupError extends Error {}

/**
 * Standard output belongs to the command, so set-up speaks on standard error.
 * @param {string} message
 */
export function say(message) {
  process.stderr.write(`viewbox: ${message}\n`);
}

/**
 * Ends this process as the program that it ran ended: with a status, or by a signal.
 * @param {() => Promise<number | NodeJS.Signals>} main
 */
export async function exitAfter(main) {
  try {
    const end = await main();
    // Node ignores some signals, and then it exits with a status instead.
    process.exitCode = typeof end === 'number' ? end : 1;
    if (typeof end === 'string') process.kill(process.pid, end);
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    say(error.message);
    process.exitCode = 1;
  }
}
