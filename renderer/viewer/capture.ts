import { wrap } from '#app/imaging/draw-text';

/** A copy made now, which scrolling cannot change while an SVG is being decoded. */
async function freeze(layer: HTMLCanvasElement | SVGSVGElement): Promise<CanvasImageSource> {
  if (layer instanceof HTMLCanvasElement) return createImageBitmap(layer);
  const copy = layer.cloneNode(true) as SVGSVGElement;
  copy.setAttribute('width', String(layer.clientWidth));
  copy.setAttribute('height', String(layer.clientHeight));
  const image = new Image();
  image.src = URL.createObjectURL(
    new Blob([new XMLSerializer().serializeToString(copy)], { type: 'image/svg+xml' }),
  );
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  return image;
}

function textOf(tile: HTMLElement, { width, height }: HTMLCanvasElement): OffscreenCanvas {
  const context = new OffscreenCanvas(width, height).getContext('2d')!;
  const origin = tile.getBoundingClientRect();
  context.scale(devicePixelRatio, devicePixelRatio);
  context.translate(-origin.left, -origin.top);
  context.textBaseline = 'middle';
  context.lineJoin = 'round';
  tile.setAttribute('data-captured', '');
  for (const line of tile.querySelectorAll('.corner > div, .edge')) {
    if (!line.textContent || !line.checkVisibility()) continue;
    const box = line.getBoundingClientRect();
    const { color, fontWeight, fontSize, fontFamily, paddingLeft, textAlign, whiteSpace } =
      getComputedStyle(line);
    const padding = parseFloat(paddingLeft);
    context.lineWidth = 0.4 * parseFloat(fontSize);
    context.fillStyle = color;
    context.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    context.textAlign = textAlign === 'right' ? 'right' : 'left';
    const room = box.width - padding;
    const rows = whiteSpace === 'pre-wrap' ? wrap(context, line.textContent, room) : [line.textContent];
    const x = textAlign === 'right' ? box.right - padding : box.x + padding;
    for (const [i, row] of rows.entries())
      for (const paint of ['strokeText', 'fillText'] as const)
        context[paint](row, x, box.y + (0.7 + 1.4 * i) * parseFloat(fontSize), room);
    const bar = line.querySelector('.scale-bar')?.getBoundingClientRect();
    if (bar)
      for (const paint of ['strokeRect', 'fillRect'] as const)
        context[paint](bar.x, bar.bottom - 2, bar.width, 2);
  }
  tile.removeAttribute('data-captured');
  return context.canvas;
}

/** Writes what was cut away or laid over it into a picture that is kept without the viewport's text. */
export function burnIn(
  context: CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D,
  words: string,
): void {
  const { width, height } = context.canvas;
  const size = Math.max(10, Math.round(Math.max(width, height) / 60));
  context.font = `${size}px sans-serif`;
  const length = Math.min(width - size, context.measureText(words).width);
  context.fillStyle = '#000';
  context.fillRect(width - length - size, height - 1.6 * size, length + size, 1.6 * size);
  context.fillStyle = '#fff';
  context.fillText(words, width - length - size / 2, height - size / 2, length);
}

export async function captureElement(tile: HTMLElement, text: boolean): Promise<HTMLCanvasElement> {
  const picture = tile.querySelector<HTMLCanvasElement>('.stage canvas')!;
  const canvas = document.createElement('canvas');
  [canvas.width, canvas.height] = [picture.width, picture.height];
  const context = canvas.getContext('2d', { alpha: false })!;
  context.drawImage(picture, 0, 0);
  const layers = [...tile.querySelectorAll<HTMLCanvasElement | SVGSVGElement>('.layers > :is(canvas, svg)')]
    .filter((layer) => !(layer instanceof HTMLCanvasElement) || layer.width * layer.height > 0)
    .filter((layer) => layer.checkVisibility())
    .map(freeze);
  if (text) layers.push(Promise.resolve(textOf(tile, canvas)));
  for (const layer of await Promise.all(layers)) context.drawImage(layer, 0, 0, canvas.width, canvas.height);
  return canvas;
}
