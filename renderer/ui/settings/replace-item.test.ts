import { expect, test, vi } from 'vitest';
import { defaultSettings } from '#app/contract/settings';
import { CHANGED_MEANWHILE } from '#app/contract/settings-file';
import { answers } from '../../platform/testing/engine';
import { replaceItem } from './replace-item';

vi.mock('../../platform/port', () => import('../../platform/testing/engine'));

const KEY = 'volume.modalities';

function setUp(modalities) {
  const settings = defaultSettings();
  answers['settings.get'] = () => ({ ...settings, volume: { ...settings.volume, modalities } });
  return (answers['settings.set'] = vi.fn());
}

test.each([
  ['adds', undefined, 'PT', ['CT', 'MR', 'PT']],
  ['replaces', 'CT', 'PT', ['PT', 'MR']],
  ['removes', 'CT', undefined, ['MR']],
])('%s an item in the list as it is now', async (_, old, next, expected) => {
  const saved = setUp(['CT', 'MR']);
  await replaceItem(KEY, old, next);
  expect(saved).toHaveBeenCalledExactlyOnceWith({
    values: { [KEY]: expected },
    was: { [KEY]: ['CT', 'MR'] },
  });
});

test('saves nothing if another session has changed the item', async () => {
  const saved = setUp(['MR']);
  await expect(replaceItem(KEY, 'CT', 'PT')).rejects.toThrow(CHANGED_MEANWHILE);
  expect(saved).not.toHaveBeenCalled();
});

test('saves the settings that follow from it in the same request', async () => {
  const saved = setUp([]);
  await replaceItem(KEY, undefined, 'CT', () => ({ 'volume.leastSlices': 9 }));
  expect(saved.mock.calls[0][0].values).toEqual({ [KEY]: ['CT'], 'volume.leastSlices': 9 });
});
