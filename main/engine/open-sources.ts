import type { RequestInput, RequestName, RequestOutput } from '#app/contract/requests';

type Opening = RequestInput<'sources.open'>;

/** The files that a connection has open. They close with the engine, so the next engine is asked to open them. */
export class OpenSources {
  private readonly byId = new Map<string, Opening>();

  /** Call this with each request that was answered. */
  note(name: RequestName, input: unknown, result: unknown): void {
    if (name === 'sources.close') this.forget((input as RequestInput<'sources.close'>).source);
    if (name !== 'sources.open') return;
    const { id, fingerprint } = result as RequestOutput<'sources.open'>;
    this.byId.set(id, { ...(input as Opening), earlier: { id, fingerprint } });
  }

  forget(id: string): void {
    this.byId.delete(id);
  }

  /** The requests that open them again under the same IDs. */
  reopenings(): Opening[] {
    return [...this.byId.values()];
  }
}
