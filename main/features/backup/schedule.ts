/** Whether the daily time has come since the last backup. One that was missed is due at once, as is one dated in the future. */
export function isDue(time: string, last: number | undefined, now: Date): boolean {
  const [hours, minutes] = time.split(':').map(Number);
  const onDay = (back: number): Date =>
    new Date(now.getFullYear(), now.getMonth(), now.getDate() - back, hours, minutes);
  return (
    last === undefined || last > now.getTime() || last < (onDay(0) <= now ? onDay(0) : onDay(1)).getTime()
  );
}
