export type Gl = WebGL2RenderingContext;
export type Texels = Uint8Array | Uint16Array | Uint32Array | Float32Array;

/** Whole numbers are read back exactly, and can be drawn into everywhere. */
const formats = {
  bytes: { 1: 'R8UI', 3: 'RGB8UI', 4: 'RGBA8UI' },
  words: { 1: 'R16UI', 3: 'RGB16UI' },
  bits: { 1: 'R32UI', 2: 'RG32UI' },
  floats: { 4: 'RGBA32F' },
} as const;
const types = {
  bytes: 'UNSIGNED_BYTE',
  words: 'UNSIGNED_SHORT',
  bits: 'UNSIGNED_INT',
  floats: 'FLOAT',
} as const;
const layouts = { 1: 'RED_INTEGER', 2: 'RG_INTEGER', 3: 'RGB_INTEGER', 4: 'RGBA_INTEGER' } as const;

export type Format = {
  [Kind in keyof typeof formats]: readonly [kind: Kind, channels: keyof (typeof formats)[Kind]];
}[keyof typeof formats];

/** The GPU has no room for a texture. */
export class NoRoom extends Error {}

/** A texture that is read texel by texel, or with `layers` an array of them. */
export class Texture {
  readonly target: number;
  handle: WebGLTexture | null = null;
  channels = 0;
  private shape = '';
  private transfer: [width: number, height: number, layout: number, type: number] = [0, 0, 0, 0];

  constructor(
    private readonly gl: Gl,
    private readonly layers = 0,
  ) {
    this.target = layers ? gl.TEXTURE_2D_ARRAY : gl.TEXTURE_2D;
  }

  /** Keeps its memory if that has this shape already. */
  allocate(format: Format, width: number, height: number): this {
    const { gl, target, layers } = this;
    const shape = [...format, width, height].join();
    if (shape === this.shape) return this;
    const [kind, channels] = format;
    const internal = gl[(formats[kind] as Partial<Record<number, string>>)[channels] as 'R8UI'];
    this.free();
    gl.bindTexture(target, (this.handle = gl.createTexture()));
    gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(target, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    if (layers) gl.texStorage3D(target, 1, internal, width, height, layers);
    else gl.texStorage2D(target, 1, internal, width, height);
    if (gl.getError() !== gl.NO_ERROR) throw new NoRoom(`No texture of ${shape}`);
    [this.shape, this.channels] = [shape, channels];
    this.transfer = [width, height, kind === 'floats' ? gl.RGBA : gl[layouts[channels]], gl[types[kind]]];
    return this;
  }

  fill(texels: Texels, layer = 0): void {
    const { gl, target } = this;
    const [width, height, layout, type] = this.transfer;
    gl.bindTexture(target, this.handle);
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    if (this.layers) gl.texSubImage3D(target, 0, 0, 0, layer, width, height, 1, layout, type, texels);
    else gl.texSubImage2D(target, 0, 0, 0, width, height, layout, type, texels);
  }

  /** Runs `draw` with this as what is drawn into. */
  drawInto(draw: () => void, layer = 0): void {
    const { gl, handle } = this;
    const buffer = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, buffer);
    if (this.layers) gl.framebufferTextureLayer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, handle, 0, layer);
    else gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, handle, 0);
    draw();
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.deleteFramebuffer(buffer);
  }

  free(): void {
    this.gl.deleteTexture(this.handle);
    [this.handle, this.shape] = [null, ''];
  }
}

export const areSame = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((part, i) => part === b[i]);

/** A texture that is filled again only when what it is made from has changed. */
export class KeptTexture extends Texture {
  private madeFrom: readonly unknown[] = [];

  update(madeFrom: readonly unknown[], make: () => [Format, width: number, height: number, Texels]): this {
    if (areSame(madeFrom, this.madeFrom)) return this;
    const [format, width, height, texels] = make();
    this.allocate(format, width, height).fill(texels);
    this.madeFrom = madeFrom;
    return this;
  }

  override free(): void {
    super.free();
    this.madeFrom = [];
  }
}
