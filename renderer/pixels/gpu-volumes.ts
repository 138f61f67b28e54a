import { create } from 'zustand';
import { derivationOf, type Recipe } from '#app/volume/recipe';
import type { Volume } from '#app/volume/volume';

/** The volumes that viewports draw from on the GPU, with no picture from the workers. */
export const useGpuVolumes = create<readonly Volume[]>(() => []);

export function setOnGpu(volume: Volume, held: boolean): void {
  const all = useGpuVolumes.getState();
  if (all.includes(volume) !== held)
    useGpuVolumes.setState(held ? [...all, volume] : all.filter((one) => one !== volume), true);
}

export const gpuDraws = (
  volume: Volume | undefined,
  recipe: Recipe,
  all = useGpuVolumes.getState(),
): boolean => derivationOf(recipe).blank !== undefined && all.some((one) => one === volume);
