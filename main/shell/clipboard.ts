import electron from 'electron';

/** Electron 44 replaced the clipboard's interface with the web's, and no way of writing a picture spans both. */
type Clipboards =
  | {
      ClipboardItem: new (items: Record<string, Blob>) => object;
      clipboard: { write(items: object[]): Promise<void> };
    }
  | { ClipboardItem?: undefined; clipboard: { writeImage(image: Electron.NativeImage): void } };

export async function copyImage(png: Uint8Array): Promise<void> {
  const bytes = Buffer.from(png);
  const image = electron.nativeImage.createFromBuffer(bytes);
  if (image.isEmpty()) throw new Error('The picture is not a PNG.');
  const { ClipboardItem, clipboard } = electron as unknown as Clipboards;
  if (ClipboardItem)
    await clipboard.write([new ClipboardItem({ 'image/png': new Blob([bytes], { type: 'image/png' }) })]);
  else clipboard.writeImage(image);
}
