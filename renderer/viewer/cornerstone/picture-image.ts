import { Enums, utilities, type Types } from '@cornerstonejs/core';
import type { Picture } from '#app/imaging/picture';
import { UNTURNED, type Spatial } from '#app/imaging/spatial';
import { isSideways, turned } from '../transform';
import { IMAGE_ID } from './setup';

const OPAQUE = 0xff000000;

function fillRgba({ data, channels }: Picture, target: ImageData): void {
  const pixels = new Uint32Array(target.data.buffer);
  if (channels === 1) for (let i = 0; i < pixels.length; i++) pixels[i] = OPAQUE | (data[i]! * 0x010101);
  else
    for (let i = 0, from = 0; i < pixels.length; i++, from += 3)
      pixels[i] = OPAQUE | data[from]! | (data[from + 1]! << 8) | (data[from + 2]! << 16);
}

function fillTurned({ data, channels, columns, rows }: Picture, spatial: Spatial, target: ImageData): void {
  const pixels = new Uint32Array(target.data.buffer);
  const [[a, b], [c, d]] = [turned([1, 0], spatial), turned([0, 1], spatial)];
  const [columnStep, rowStep] = [a + b * target.width, c + d * target.width];
  const origin = Math.max(0, -columnStep) * (columns - 1) + Math.max(0, -rowStep) * (rows - 1);
  const [green, blue] = channels === 1 ? [0, 0] : [1, 2];
  for (let y = 0, from = 0; y < rows; y++)
    for (let x = 0, to = origin + y * rowStep; x < columns; x++, from += channels, to += columnStep)
      pixels[to] = OPAQUE | data[from]! | (data[from + green]! << 8) | (data[from + blue]! << 16);
}

/** Turns the pipeline's pictures into Cornerstone images, in one reused canvas. */
export class PictureImage {
  readonly canvas: HTMLCanvasElement = document.createElement('canvas');
  private readonly context = this.canvas.getContext('2d', { alpha: false })!;
  private rgba = new ImageData(1, 1);
  private held: Picture | undefined;
  private heldAs: Spatial = UNTURNED;

  imageOf(picture: Picture, { rotation, flip }: Spatial, aspectRatio: number): Types.IImage {
    const [columns, rows] = isSideways({ rotation })
      ? [picture.rows, picture.columns]
      : [picture.columns, picture.rows];
    if (picture !== this.held || rotation !== this.heldAs.rotation || flip !== this.heldAs.flip) {
      this.heldAs = { rotation, flip };
      if (this.rgba.width !== columns || this.rgba.height !== rows) this.rgba = new ImageData(columns, rows);
      if (this.canvas.width !== columns || this.canvas.height !== rows)
        [this.canvas.width, this.canvas.height] = [columns, rows];
      if (rotation || flip) fillTurned(picture, this.heldAs, this.rgba);
      else fillRgba(picture, this.rgba);
      this.context.putImageData(this.rgba, 0, 0);
      this.held = picture;
    }
    const scalarData = new Uint8Array(this.rgba.data.buffer);
    return {
      imageId: IMAGE_ID,
      columns,
      rows,
      width: columns,
      height: rows,
      columnPixelSpacing: 1,
      rowPixelSpacing: aspectRatio,
      color: true,
      rgba: true,
      numberOfComponents: 4,
      dataType: 'Uint8Array',
      sizeInBytes: scalarData.length,
      minPixelValue: 0,
      maxPixelValue: 255,
      slope: 1,
      intercept: 0,
      // With exactly this window, Cornerstone draws the canvas as it is.
      windowCenter: 128,
      windowWidth: 256,
      voiLUTFunction: Enums.VOILUTFunctionType.LINEAR,
      invert: false,
      getCanvas: () => this.canvas,
      getPixelData: () => scalarData,
      voxelManager: utilities.VoxelManager.createImageVoxelManager({
        width: columns,
        height: rows,
        scalarData,
        numberOfComponents: 4,
      }),
    };
  }

  /** The canvas has lost its pixels, so the next image must be written again. */
  forget(): void {
    this.held = undefined;
  }
}
