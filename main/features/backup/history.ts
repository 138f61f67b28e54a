import { randomBytes, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeJsonDurably } from '../../base/files/durable';

/** A library and its restored copies share the ID, and the stamps of the backups that were begun before they parted. */
export interface Lineage {
  id: string;
  stamps: string[];
}

/** A stored format. `made` is when the backup in each folder was last brought up to date. */
const Kept = z.object({
  id: z.string(),
  stamps: z.array(z.string()),
  made: z.record(z.string(), z.number()),
});

/** What a library knows of its own backups. */
export class History {
  private kept: z.infer<typeof Kept> = { id: randomUUID(), stamps: [], made: {} };
  private readonly path: string;

  constructor(root: string) {
    this.path = join(root, 'backups.json');
    try {
      this.kept = Kept.parse(JSON.parse(readFileSync(this.path, 'utf8')));
    } catch {
      // With a new ID, no earlier backup can be overwritten.
    }
  }

  get lineage(): Lineage {
    return { id: this.kept.id, stamps: this.kept.stamps };
  }

  get last(): { folder: string; at: number } | undefined {
    return Object.entries(this.kept.made)
      .map(([folder, at]) => ({ folder, at }))
      .sort((a, b) => b.at - a.at)[0];
  }

  madeIn(folder: string): number | undefined {
    return this.kept.made[folder];
  }

  begin(): Promise<void> {
    this.kept.stamps.push(randomBytes(8).toString('hex'));
    return writeJsonDurably(this.path, this.kept);
  }

  end(folder: string, at: number): Promise<void> {
    this.kept.made[folder] = at;
    return writeJsonDurably(this.path, this.kept);
  }
}
