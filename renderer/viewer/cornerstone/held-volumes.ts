import type { Volume } from '#app/volume/volume';
import { setOnGpu } from '../../pixels/gpu-volumes';
import type { Program } from './program';
import { NoRoom, type Gl } from './texture';
import { bytesOnGpu, VolumeTextures } from './volume-textures';

/** For all of a window's volumes. WebGL does not tell how much memory a GPU has. */
const MOST_BYTES = 2 ** 30;
/** A volume outlasts its last viewport by this long, since a change of layout makes viewports anew. */
const LINGER_MS = 1000;

interface Entry {
  state: 'coming' | 'here' | 'refused';
  textures?: VolumeTextures;
  bytes: number;
  /** Each is called when the state changes. */
  users: Set<() => void>;
  stop: AbortController;
  leaving?: ReturnType<typeof setTimeout>;
}

/** The volumes that viewports show, on the GPU as far as they fit. The workers draw the others. */
export class HeldVolumes {
  private readonly entries = new Map<Volume, Entry>();

  constructor(
    private readonly gl: Gl,
    private readonly blockProgram: Program,
    private readonly failed: (error: unknown) => void,
  ) {}

  texturesOf(volume: Volume | undefined): VolumeTextures | undefined {
    const entry = volume && this.entries.get(volume);
    return entry?.state === 'here' ? entry.textures : undefined;
  }

  isComing(volume: Volume): boolean {
    return this.entries.get(volume)?.state === 'coming';
  }

  /** Makes these the volumes of a user, which is called as each comes or is refused. */
  use(user: () => void, volumes: readonly Volume[]): void {
    for (const [volume, entry] of this.entries)
      if (!volumes.includes(volume) && entry.users.delete(user) && entry.users.size === 0)
        entry.leaving = setTimeout(() => this.drop(volume), LINGER_MS);
    for (const volume of volumes) {
      const entry = this.entries.get(volume) ?? this.start(volume);
      clearTimeout(entry.leaving);
      entry.users.add(user);
    }
  }

  dispose(): void {
    for (const volume of this.entries.keys()) this.drop(volume);
  }

  private drop(volume: Volume): void {
    const { stop, textures, leaving } = this.entries.get(volume)!;
    clearTimeout(leaving);
    stop.abort();
    textures?.free();
    this.entries.delete(volume);
    setOnGpu(volume, false);
  }

  private hasRoom(bytes: number): boolean {
    const total = (): number => [...this.entries.values()].reduce((sum, entry) => sum + entry.bytes, bytes);
    for (const [volume, { users }] of this.entries)
      if (users.size === 0 && total() > MOST_BYTES) this.drop(volume);
    return total() <= MOST_BYTES;
  }

  private start(volume: Volume): Entry {
    const { gl } = this;
    const bytes = bytesOnGpu(volume);
    const fits =
      volume.slices.length <= (gl.getParameter(gl.MAX_ARRAY_TEXTURE_LAYERS) as number) && this.hasRoom(bytes);
    const entry: Entry = { state: 'refused', bytes: 0, users: new Set(), stop: new AbortController() };
    this.entries.set(volume, entry);
    if (!fits) return entry;
    const textures = new VolumeTextures(gl, volume);
    Object.assign(entry, { state: 'coming', bytes, textures });
    const settle = (state: Entry['state']): void => {
      if (entry.stop.signal.aborted) return;
      entry.state = state;
      setOnGpu(volume, state === 'here');
      for (const user of [...entry.users]) user();
    };
    textures.upload(this.blockProgram, entry.stop.signal).then(
      () => settle('here'),
      (error: unknown) => {
        textures.free();
        entry.bytes = 0;
        if (error instanceof NoRoom || entry.stop.signal.aborted) settle('refused');
        else this.failed(error);
      },
    );
    return entry;
  }
}
