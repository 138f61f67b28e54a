import { relink } from '#app/objects/changes/relink';
import type { Task } from '../../base/task';
import type { StoredFile } from '../../library/catalog';
import { stageCorrected, type Correction } from '../../library/corrections';
import type { FileStore } from '../../library/file-store';
import type { Rewrite } from './studies';

/** Corrected copies. They can be made before the library is locked, and serve again if the plan still holds. */
export class Staging implements Disposable {
  private readonly copies = new Map<string, { recipe: string; copy: StoredFile | undefined }>();

  constructor(
    private readonly store: FileStore,
    private readonly record: Omit<Correction, 'values'>,
  ) {}

  /** The objects that change, each with its copy. */
  async stage(rewrites: readonly Rewrite[], task: Task): Promise<[Rewrite, StoredFile][]> {
    const staged: [Rewrite, StoredFile][] = [];
    for (const [i, rewrite] of rewrites.entries()) {
      task.signal.throwIfAborted();
      const { file, values, sequences = [], relocation, person } = rewrite;
      const recipe = JSON.stringify(rewrite);
      if (this.copies.get(file.path)?.recipe !== recipe) {
        this.drop(file.path);
        const copy = await stageCorrected(this.store, file, (dataSet) => ({
          ...this.record,
          values,
          person,
          sequences: new Map([...(relocation ? relink(dataSet, relocation) : []), ...sequences]),
        }));
        this.copies.set(file.path, { recipe, copy });
      }
      const { copy } = this.copies.get(file.path)!;
      if (copy) staged.push([rewrite, copy]);
      task.progress(i + 1, rewrites.length);
    }
    return staged;
  }

  /** Their copies now belong to an exchange. */
  release(paths: readonly string[]): void {
    for (const path of paths) this.copies.delete(path);
  }

  private drop(path: string): void {
    const copy = this.copies.get(path)?.copy;
    if (copy) this.store.discard(copy.path);
    this.copies.delete(path);
  }

  [Symbol.dispose](): void {
    for (const path of this.copies.keys()) this.drop(path);
  }
}
