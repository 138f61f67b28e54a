import { Mutex } from 'async-mutex';
import { messageOf } from '#app/base/errors';
import type { CellOrder, CellPreview } from '#app/contract/print/film';
import { renderCellPixels } from '#app/features/print/cell-pixels';
import { gridOf, MAX_CELL_PIXELS } from '#app/features/print/framing';
import { inColourPlanes, negate } from '#app/features/print/place-on-film';
import { trueSizeFinding, type Finding } from '#app/features/print/warnings';
import type { DisplayValues, Picture } from '#app/imaging/picture';
import type { StudyRef, StudyRow } from '#app/view/study-row';
import type { CellSources } from './cell-sources';
import { drawAnnotations } from './draw-annotations';

export interface RenderRequest {
  order: CellOrder;
  pixelsPerMm: number;
  bits: 8 | 12;
  /** Black and white change places. */
  negative: boolean;
  /** For a colour printer: the picture comes as three planes. */
  planar?: boolean;
}

export type Rendered = Omit<CellPreview, 'picture'> & { picture: Picture<DisplayValues> };

/** What a cell renderer's thread does. */
export class CellRendering {
  private readonly turns = new Mutex();

  constructor(private readonly cells: CellSources) {}

  render({ order, pixelsPerMm, bits, negative, planar }: RenderRequest): Promise<Rendered> {
    const { width, height } = gridOf(order, pixelsPerMm);
    if (width * height > MAX_CELL_PIXELS)
      throw new Error(`${width} × ${height} pixels are too many for a cell.`);
    return this.turns.runExclusive(async () => {
      const exposure = renderCellPixels(order, await this.cells.materials(order), pixelsPerMm, bits);
      const texts = drawAnnotations(order, exposure, pixelsPerMm);
      const { picture, shape, camera, voi } = exposure;
      if (negative) negate(picture);
      return { picture: planar ? inColourPlanes(picture) : picture, shape, camera, voi, pixelsPerMm, texts };
    });
  }

  /** What is wrong with a cell, as far as that shows without rendering it. */
  inspect(order: CellOrder): Promise<Finding | undefined> {
    return this.turns.runExclusive(async () => {
      try {
        await this.cells.locate(order.cell);
        return order.look.trueSize ? trueSizeFinding(order, await this.cells.outline(order.cell)) : undefined;
      } catch (error) {
        return { kind: 'missing', message: messageOf(error) };
      }
    });
  }

  /** Of those that are still there. */
  rows(studies: StudyRef[]): Promise<StudyRow[]> {
    return this.cells.rows(studies);
  }

  forget(uid: string | undefined): void {
    this.cells.forget(uid);
  }
}
