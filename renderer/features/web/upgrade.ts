import { allKept } from '../../platform/unkept';

/** An upgraded station no longer has this page's scripts, whose names change with their contents. */
export async function reloadIfUpgraded(): Promise<void> {
  const { src } = document.querySelector<HTMLScriptElement>('script[src]')!;
  const answer = await fetch(src, { method: 'HEAD', cache: 'no-store' }).catch(() => undefined);
  if (answer?.status !== 404) return;
  await allKept();
  location.reload();
}
