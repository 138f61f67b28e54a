import type { Gl, Texture } from './texture';

export type Uniforms = Record<string, number | boolean | readonly number[] | Texture | undefined>;

const HEADER = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp usampler2D;
precision highp usampler2DArray;
/** Stands for no value, since drivers need not keep NaN. */
const float NONE = -3e38;
`;

/** One triangle that covers all that is drawn into. */
const VERTICES = `${HEADER}
void main() {
  gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
}`;

const POLL_MS = 2;
const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, POLL_MS));

/** Waits, without holding up the page, until the GPU has done all that it was given. */
export async function finished(gl: Gl): Promise<void> {
  const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
  gl.flush();
  do await pause();
  while (fence && gl.clientWaitSync(fence, 0, 0) === gl.TIMEOUT_EXPIRED);
  gl.deleteSync(fence);
}

/** A fragment shader, which is run over a rectangle. */
export class Program {
  private readonly uniforms: { name: string; type: number; location: WebGLUniformLocation | null }[];

  private constructor(
    private readonly gl: Gl,
    private readonly handle: WebGLProgram,
  ) {
    const length = gl.getProgramParameter(handle, gl.ACTIVE_UNIFORMS) as number;
    this.uniforms = Array.from({ length }, (_, i) => {
      const { name, type } = gl.getActiveUniform(handle, i)!;
      return { name, type, location: gl.getUniformLocation(handle, name) };
    });
  }

  static async compile(gl: Gl, fragments: string): Promise<Program> {
    const parallel = gl.getExtension('KHR_parallel_shader_compile');
    const handle = gl.createProgram();
    const shaders = [VERTICES, HEADER + fragments].map((source, i) => {
      const shader = gl.createShader(i === 0 ? gl.VERTEX_SHADER : gl.FRAGMENT_SHADER)!;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(handle, shader);
      return shader;
    });
    gl.linkProgram(handle);
    await finished(gl);
    while (parallel && !gl.getProgramParameter(handle, parallel.COMPLETION_STATUS_KHR)) await pause();
    if (gl.getProgramParameter(handle, gl.LINK_STATUS)) return new Program(gl, handle);
    throw new Error(
      [...shaders.map((one) => gl.getShaderInfoLog(one)), gl.getProgramInfoLog(handle)].join('\n'),
    );
  }

  /** A uniform that is not given is 0. */
  run(given: Uniforms, x: number, y: number, width: number, height: number): void {
    const { gl } = this;
    // vtk.js shares the context, and leaves these on.
    for (const feature of [gl.BLEND, gl.DEPTH_TEST, gl.SCISSOR_TEST, gl.CULL_FACE, gl.DITHER])
      gl.disable(feature);
    gl.useProgram(this.handle);
    let unit = 0;
    for (const { name, type, location } of this.uniforms) {
      const value = given[name];
      const list = (value ?? [0, 0, 0]) as number[];
      if (type === gl.FLOAT) gl.uniform1f(location, Number(value ?? 0));
      else if (type === gl.INT || type === gl.BOOL) gl.uniform1i(location, Number(value ?? 0));
      else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, list, 0, 2);
      else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, list, 0, 3);
      else {
        const target = type === gl.UNSIGNED_INT_SAMPLER_2D_ARRAY ? gl.TEXTURE_2D_ARRAY : gl.TEXTURE_2D;
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(target, (value as Texture | undefined)?.handle ?? null);
        gl.uniform1i(location, unit++);
      }
    }
    gl.viewport(x, y, width, height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
