import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Moves this process to a virtual display of its own. Windows on one display take the pointer from each other. */
export async function useOwnDisplay(...xvfbOptions: string[]) {
  const script = 'echo "$DISPLAY $XAUTHORITY"; cat';
  const options = ['-screen 0 1920x1200x24', ...xvfbOptions].join(' ');
  // Workers that start together would find the same number free.
  const first = String(400 + 50 * Number(process.env.TEST_PARALLEL_INDEX ?? 0));
  const holder = spawn('xvfb-run', ['-a', '-n', first, '-s', options, 'sh', '-c', script], {
    env: { ...process.env, XAUTHORITY: undefined },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const ended = once(holder, 'close');
  const [line] = await Promise.race([once(holder.stdout, 'data'), ended]);
  const [, display, authority] = /^(:\d+) (.+)/.exec(String(line)) ?? [];
  if (!display) throw new Error('xvfb-run gave no display.');
  Object.assign(process.env, { DISPLAY: display, XAUTHORITY: authority });
  return async () => void (holder.stdin.end(), await ended);
}
