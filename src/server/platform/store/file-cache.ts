import { randomUUID } from 'node:crypto';
import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';

interface Entry {
  path: string;
  downloaded: Promise<void>;
  bytes: number;
  users: number;
  /** Whether the entry has been evicted. Its last user then removes the file. */
  dropped: boolean;
}

/** An LRU cache of local copies of remote objects. A file in use is never removed. */
export class FileCache {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly folder: string,
    private readonly maxBytes: number,
    private readonly download: (key: string, path: string) => Promise<void>,
  ) {}

  async withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result> {
    const entry = this.entries.get(key) ?? this.startDownload(key);
    // A Map keeps insertion order, so this makes the entry the newest.
    this.entries.delete(key);
    this.entries.set(key, entry);
    entry.users++;
    try {
      await entry.downloaded;
      return await work(entry.path);
    } finally {
      entry.users--;
      await this.removeIfUnused(entry);
      await this.trim();
    }
  }

  async drop(key: string): Promise<void> {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    entry.dropped = true;
    await this.removeIfUnused(entry);
  }

  private startDownload(key: string): Entry {
    const path = join(this.folder, randomUUID());
    const fetch = async (): Promise<void> => {
      try {
        await this.download(key, path);
        entry.bytes = (await stat(path)).size;
      } catch (error) {
        if (!entry.dropped) await this.drop(key);
        throw error;
      }
    };
    const entry: Entry = { path, downloaded: fetch(), bytes: 0, users: 0, dropped: false };
    return entry;
  }

  private async removeIfUnused(entry: Entry): Promise<void> {
    if (entry.dropped && entry.users === 0) await rm(entry.path, { force: true });
  }

  /**
   * Evicts entries until the cache fits. The newest stays even if it alone is too large, because a search reads it for
   * every trial.
   */
  private async trim(): Promise<void> {
    let bytes = [...this.entries.values()].reduce((sum, entry) => sum + entry.bytes, 0);
    for (const [key, entry] of [...this.entries].slice(0, -1)) {
      if (bytes <= this.maxBytes) return;
      bytes -= entry.bytes;
      await this.drop(key);
    }
  }
}
