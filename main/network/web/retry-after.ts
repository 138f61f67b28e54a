import type { IncomingMessage } from 'node:http';

/** For one request. Past these it is the job that waits, so that its lane is free for others. */
const MAX_PAUSES = 10;
const MAX_SECONDS = 120;
/** For a server that says to slow down, but not for how long. */
const OWN_SECONDS = [0.25, 0.5, 1, 2, 4];

/** RFC 9110 10.2.3. A date is taken by the server's clock. */
function statedSeconds({ 'retry-after': stated = '', date = '' }: IncomingMessage['headers']): number {
  if (/^\d+(\.\d+)?$/.test(stated)) return Number(stated);
  return Math.max(0, (Date.parse(stated) - (Date.parse(date) || Date.now())) / 1000);
}

/** How long to wait before the same request is made again, after the `earlier` pauses. Undefined if it is not to be. */
export function pauseFor(
  { statusCode, headers }: Pick<IncomingMessage, 'statusCode' | 'headers'>,
  earlier: readonly number[],
): number | undefined {
  if ((statusCode !== 429 && statusCode !== 503) || earlier.length >= MAX_PAUSES) return undefined;
  const stated = statedSeconds(headers);
  if (Number.isNaN(stated)) return statusCode === 429 ? OWN_SECONDS[earlier.length] : undefined;
  return earlier.reduce((sum, one) => sum + one, stated) <= MAX_SECONDS ? stated : undefined;
}
