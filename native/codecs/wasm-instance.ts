import { StreamError } from './stream';

/** Loads a WebAssembly codec on first use, and again after a failure, which may have wrecked its memory. */
export class WasmInstance<Codec> {
  private loading: Promise<Codec> | undefined;

  constructor(private readonly load: () => Promise<Codec>) {}

  async run<T>(work: (codec: Codec) => T): Promise<T> {
    const loading = (this.loading ??= this.load());
    const codec = await loading.catch((error: unknown) => {
      this.loading = undefined;
      throw new Error(`A decoder could not be loaded: ${(error as Error).message}`, { cause: error });
    });
    if (this.loading !== loading) return this.run(work);
    try {
      return work(codec);
    } catch (error) {
      this.loading = undefined;
      if (error instanceof StreamError) throw error;
      // Some builds throw a C++ exception as a bare number.
      const detail = error instanceof Error ? ` (${error.message.split('::').at(-1)!.trim()})` : '';
      throw new StreamError(`the decoder refused it${detail}`, { cause: error });
    }
  }
}
