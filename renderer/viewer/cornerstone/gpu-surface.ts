import { masksOf, type Grid } from '#app/imaging/part';
import { renderFrame, type Picture } from '#app/imaging/pipeline';
import type { Size } from '#app/view/transform';
import { sheetAt } from '#app/volume/planes';
import { BACK_END, UNFINISHED, type Scene, type Surface } from '../surface/surface';
import type { Device } from './device';
import type { Viewport, ViewportKind } from './engine';
import { gridToRead, placing, wholeOf } from './grids';
import { CELLS } from './picture-shader';
import type { Uniforms } from './program';
import { rayReading, slabReading, type Reading } from './readings';
import { Sampler } from './sampler';
import { goesByTable, maskOf, toneTable, uptakeTable, valueTable } from './tables';
import { KeptTexture, type Format, type Texels } from './texture';

const KEPT = [
  'cells',
  'table',
  'mask',
  'uptakeColours',
  'lowerTint',
  'upperTint',
  'transfer',
  'shown',
] as const;

interface Prepared {
  /** Of the picture shader, which with none draws black. */
  uniforms: Uniforms;
  /** For `BACK_END`. */
  source: string;
  draft: boolean;
}

function texelsOf({
  data,
  channels,
  columns,
  rows,
}: Omit<Picture, 'data' | 'white'> & { data: Texels }): [Format, number, number, Texels] {
  return [[data.BYTES_PER_ELEMENT === 1 ? 'bytes' : 'words', channels], columns, rows, data];
}

/** Draws in a Cornerstone viewport: a stack viewport for frames, and a volume viewport for planes and renderings. */
export class GpuSurface implements Surface {
  private viewport: Viewport;
  private kind: ViewportKind = 'stack';
  private readonly kept: Record<(typeof KEPT)[number], KeptTexture>;
  private readonly sampler: Sampler;
  private last: [Scene | undefined, Size] | undefined;
  private readonly redraw = (): void => this.last && this.draw(...this.last);

  constructor(
    private readonly device: Device,
    private readonly element: HTMLElement,
  ) {
    this.kept = Object.fromEntries(
      KEPT.map((name) => [name, new KeptTexture(device.gl)]),
    ) as typeof this.kept;
    this.sampler = new Sampler(device, this.redraw);
    this.viewport = this.open();
  }

  draw(scene: Scene | undefined, size: Size): void {
    const { engine, gl, programs, volumes, failed } = this.device;
    const { derived, fused } = scene ?? {};
    const { kind: made } = derived?.recipe ?? {};
    const kind = made === 'planes' || made === 'rendering' ? made : 'stack';
    this.last = [scene, size];
    try {
      if (scene && kind !== this.kind) {
        engine.close(this.viewport);
        this.viewport = this.open(kind);
      }
      const wanted = [kind === 'stack' ? undefined : derived?.volume, fused?.volume].filter((one) => !!one);
      volumes.use(this.redraw, wanted);
      const { uniforms, source, draft } = scene ? this.prepare(scene, size) : this.empty();
      engine.renderNow(this.viewport, size, (bottom) =>
        programs.picture.run(
          { ...uniforms, canvasCorner: [0, bottom + size.height] },
          0,
          bottom,
          size.width,
          size.height,
        ),
      );
      const { canvas } = this.viewport;
      canvas.setAttribute(BACK_END, `gpu ${source}`.trim());
      canvas.toggleAttribute(UNFINISHED, draft || wanted.some((volume) => volumes.isComing(volume)));
      if (gl.isContextLost()) throw new Error('The WebGL context is lost.');
    } catch (error) {
      this.viewport.canvas.getContext('2d')!.reset();
      failed(error);
    }
  }

  dispose(): void {
    this.last = undefined;
    this.empty();
    this.device.volumes.use(this.redraw, []);
    this.device.engine.close(this.viewport);
  }

  private open(kind: ViewportKind = 'stack'): Viewport {
    const viewport = this.device.engine.open(this.element, (this.kind = kind));
    viewport.canvas.addEventListener('contextrestored', this.redraw);
    return viewport;
  }

  private empty(): Prepared {
    this.sampler.free();
    for (const texture of Object.values(this.kept)) texture.free();
    return { uniforms: {}, source: '', draft: false };
  }

  private prepare(scene: Scene, size: Size): Prepared {
    const { frame, derived, fused, transform } = scene;
    const own = this.readingOf(scene);
    // Over a plane that the workers draw, they draw the PET too, whose draft needs a coarser grid.
    const pet = fused && (own || !derived) && this.device.volumes.texturesOf(fused.volume);
    const readings = [own, pet && slabReading(pet, fused.cut.sheet, fused.cut.slab)].filter((one) => !!one);
    const asked: Grid = own ? gridToRead(frame, transform, size) : wholeOf(frame);
    if (asked.columns <= 0 || asked.rows <= 0) return this.empty();
    if (readings.length === 0) this.sampler.free();
    const samples = readings.length > 0 ? this.sampler.read(readings, asked) : undefined;
    // The workers' full picture is better than a draft, and the viewport would not say that it shows one.
    if (samples?.draft && !frame.draft) {
      const uniforms = { ...placing(frame, transform, wholeOf(frame)), ...this.fromFrame(scene) };
      return { uniforms: { ...uniforms, ...this.added(scene, false) }, source: 'frame', draft: true };
    }
    return {
      uniforms: {
        ...placing(frame, transform, samples?.grid ?? asked),
        ...(own ? { ...this.fromVolume(scene), cells: samples!.textures[0] } : this.fromFrame(scene)),
        ...this.added(scene, Boolean(pet)),
        uptake: pet ? samples!.textures.at(-1) : undefined,
      },
      source: [own ? 'volume' : 'frame', ...(pet ? ['fused'] : [])].join(' '),
      draft: samples?.draft ?? false,
    };
  }

  private readingOf({ derived }: Scene): Reading | undefined {
    const held = this.device.volumes.texturesOf(derived?.volume);
    if (!held || !derived) return undefined;
    const { recipe, index } = derived;
    if (recipe.kind === 'rendering') return rayReading(held, recipe, index, this.kept);
    return recipe.kind === 'planes' ? slabReading(held, sheetAt(recipe, index), recipe.slab) : undefined;
  }

  private fromFrame({ frame, options }: Scene): Uniforms {
    const { cells, table } = this.kept;
    if (!goesByTable(frame, options)) {
      cells.update([frame, options], () =>
        texelsOf(renderFrame(frame, { ...options, shutter: false, overlays: false })),
      );
      return { kind: CELLS.finished, cells, cellsInColour: cells.channels === 3 };
    }
    const { pixels, columns, rows } = frame;
    const Bits = pixels.BYTES_PER_ELEMENT === 1 ? Uint8Array : Uint16Array;
    const data = new Bits(pixels.buffer as ArrayBuffer, pixels.byteOffset, pixels.length);
    cells.update([frame], () => texelsOf({ data, columns, rows, channels: frame.kind === 'rgb' ? 3 : 1 }));
    table.update([frame, options], () => texelsOf(toneTable(frame, options)));
    return {
      kind: CELLS.stored,
      cells,
      table,
      cellsInColour: cells.channels === 3,
      tableInColour: table.channels === 3,
    };
  }

  private fromVolume({ frame, options, derived }: Scene): Uniforms {
    const { cells, table } = this.kept;
    const { volume } = derived!;
    cells.free();
    if (frame.kind === 'rgb')
      return {
        kind: CELLS.colours,
        table: table.update([frame, options], () => texelsOf(toneTable(frame, options))),
      };
    const [tones, toStored] = valueTable(frame, options, volume);
    table.update([frame, options, volume], () => texelsOf(tones()));
    return { kind: CELLS.values, toStored, table, tableInColour: table.channels === 3 };
  }

  /** The shutter, overlays and tints, and with `fusing` the colours of the PET in place of its tint. */
  private added({ frame, options, tints: all, fused }: Scene, fusing: boolean): Uniforms {
    const { mask, uptakeColours, lowerTint, upperTint } = this.kept;
    const { columns, rows, kind, palette } = frame;
    const [shutter, overlays] = masksOf(frame, options);
    const masked = shutter !== undefined || overlays.length > 0;
    const shape = [columns, rows, kind, palette, options.colourMap, options.aspectRatio ?? frame.aspectRatio];
    if (masked)
      mask.update([...shape, shutter, ...overlays], () =>
        texelsOf(maskOf(frame, options, shutter, overlays)),
      );
    else mask.free();
    const tints = all.filter((tint) => !fusing || tint !== fused!.tint);
    for (const [i, texture] of [lowerTint, upperTint].entries()) {
      const tint = tints[i];
      if (!tint) texture.free();
      else
        texture.update([tint], () => [
          ['bytes', 4],
          columns,
          rows,
          new Uint8Array(tint.buffer, tint.byteOffset, tint.length),
        ]);
    }
    const uniforms = {
      mask,
      masked,
      maskInColour: mask.channels === 3,
      lowerTint,
      upperTint,
      tints: tints.length,
    };
    if (!fusing) return uniforms;
    const { volume, fusion } = fused!;
    const [colours, toColour] = uptakeTable(volume, fusion);
    uptakeColours.update([volume, fusion], () => [['bytes', 4], 256, 1, colours()]);
    return { ...uniforms, fused: true, uptakeColours, toColour };
  }
}
