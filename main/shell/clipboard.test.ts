import electron from 'electron';
import { expect, test, vi } from 'vitest';
import { copyImage } from './clipboard';

vi.mock('electron', () => ({
  default: {
    nativeImage: { createFromBuffer: () => ({ isEmpty: () => false }) },
    clipboard: { write: vi.fn() },
    ClipboardItem: class {
      constructor(items) {
        this.items = items;
      }
    },
  },
}));

test('a picture is copied through the clipboard of Electron 44 and later', async () => {
  await copyImage(Uint8Array.of(1, 2, 3));
  const [[[{ items }]]] = electron.clipboard.write.mock.calls;
  expect(await items['image/png'].bytes()).toEqual(Uint8Array.of(1, 2, 3));
});
