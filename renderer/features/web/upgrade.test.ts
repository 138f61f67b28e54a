import { afterEach, expect, test, vi } from 'vitest';
import { noteUnkept } from '../../platform/unkept';
import { reloadIfUpgraded } from './upgrade';

afterEach(() => vi.unstubAllGlobals());

test('a page reloads once its scripts are gone from the station, but not before its work is kept', async () => {
  const [reload, fetch] = [vi.fn(), vi.fn()];
  vi.stubGlobal('location', { reload });
  vi.stubGlobal('document', { querySelector: () => ({ src: '/assets/index-old.js' }) });
  vi.stubGlobal('fetch', fetch);
  fetch.mockResolvedValueOnce({ status: 200 }).mockRejectedValueOnce(new Error('down'));
  await reloadIfUpgraded();
  await reloadIfUpgraded();

  fetch.mockResolvedValue({ status: 404 });
  noteUnkept('markup', true);
  const checked = reloadIfUpgraded();
  await new Promise((resolve) => setTimeout(resolve));
  expect(reload).not.toHaveBeenCalled();
  noteUnkept('markup', false);
  await checked;
  expect(reload).toHaveBeenCalledOnce();
});
