import { Enums, utilities, type Types } from '@cornerstonejs/core';
import type { Picture } from '#app/imaging/picture';
import { UNTURNED, type Spatial } from '#app/imaging/spatial';
import { isSideways } from '#app/imaging/turning';
import { fillRgba, fillTurned } from '../../pixels/rgba';
import { IMAGE_ID } from './setup';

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
