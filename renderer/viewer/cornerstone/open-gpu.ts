import type { Gpu, OpenGpu } from '../surface/surface';
import type { Device } from './device';
import { Engine } from './engine';
import { GpuSurface } from './gpu-surface';
import { HeldVolumes } from './held-volumes';
import { pictureShader } from './picture-shader';
import { Program } from './program';
import { blockShader, rayShader, slabShader } from './volume-shaders';

/** The first is reckoned from the texel rate of integrated GPUs, and not measured. */
const POINTS_AT_ONCE = { hardware: 100_000_000, software: 4_000_000 };
/** Cornerstone draws no smaller viewport. */
const LEAST_SIDE = 2;
const MOST_TINTS = 2;

export const openGpu: OpenGpu = async (software, onFailure): Promise<Gpu> => {
  const engine = new Engine();
  const { gl } = engine;
  const failed = (error: unknown): void => onFailure(gl.isContextLost() ? 'context-lost' : 'failed', error);
  const close = (): void => {
    gl.canvas.removeEventListener('webglcontextlost', failed);
    engine.destroy();
    if (!gl.isContextLost()) gl.getExtension('WEBGL_lose_context')?.loseContext();
  };
  gl.canvas.addEventListener('webglcontextlost', failed);
  const [picture, slab, rays, blocks] = await Promise.all(
    [pictureShader, slabShader, rayShader, blockShader].map((source) => Program.compile(gl, source)),
  ).catch((error: unknown) => {
    close();
    throw error;
  });
  const device: Device = {
    engine,
    gl,
    programs: { picture: picture!, slab: slab!, rays: rays! },
    volumes: new HeldVolumes(gl, blocks!, failed),
    pointsAtOnce: POINTS_AT_ONCE[software ? 'software' : 'hardware'],
    failed,
  };
  const mostSide = gl.getParameter(gl.MAX_TEXTURE_SIZE) as number;
  return {
    takes: (scene, { width, height } = { width: LEAST_SIDE, height: LEAST_SIDE }) =>
      Math.min(width, height) >= LEAST_SIDE &&
      Math.max(width, height, scene?.frame.columns ?? 0, scene?.frame.rows ?? 0) <= mostSide &&
      (scene?.tints.length ?? 0) <= MOST_TINTS,
    surfaceIn: (element) => new GpuSurface(device, element),
    close() {
      device.volumes.dispose();
      close();
    },
  };
};
