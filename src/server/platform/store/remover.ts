import type { Logger } from '../logging/logger.js';
import { isMissing, type Backend } from './backend.js';
import type { Entry, Ledger } from './ledger.js';
import type { Ownership } from './ownership.js';
import type { StoreConfig } from '../settings/store-settings.js';

const STALE_UPLOAD_SECONDS = 24 * 3600;

const sweptKey = (key: string): string => `swept/${key}`;
const secondsAgo = (seconds: number): Date => new Date(Date.now() - 1000 * seconds);

/** All deletion from the store goes through this class, which deletes only objects that this database owns. */
export class Remover {
  constructor(
    private readonly backend: Backend,
    private readonly ledger: Ledger,
    private readonly ownership: Ownership,
    private readonly config: StoreConfig,
    private readonly logger: Logger,
  ) {}

  /** Deletes an object permanently. */
  async delete(key: string): Promise<void> {
    const owns = await this.ownership.rule();
    if (!owns(key)) return this.logger.warn({ key }, 'kept an object that the original of this database may need');
    const entry = await this.ledger.find(key);
    await this.backend.delete(key);
    if (entry?.sweptAt) await this.backend.delete(sweptKey(key));
    if (entry) await this.ledger.remove(entry);
  }

  /**
   * Sweeps orphaned objects. `neededKeys` returns the keys that the database references. A failure on one object does
   * not stop the rest.
   */
  async sweep(neededKeys: () => Promise<Set<string | null>>): Promise<void> {
    const owns = await this.ownership.rule();
    const each = async <Item extends { key: string }>(
      items: Item[],
      work: (item: Item) => Promise<void> | undefined,
    ) => {
      for (const item of items.filter(({ key }) => owns(key))) {
        await work(item)?.catch(async (error: unknown) => {
          // If the whole store is down, this check throws and ends the sweep.
          await this.backend.check();
          this.logger.warn({ key: item.key, reason: String(error) }, 'could not sweep an object');
        });
      }
    };
    // An object is stored before anything references it, so recent objects are spared.
    const orphanedBefore = secondsAgo(this.config.orphanSeconds);
    const needed = await neededKeys();
    // Expired objects are deleted first, which frees the space that moving needs on a full disk.
    await each(await this.ledger.sweptBefore(secondsAgo(this.config.keepSweptSeconds)), ({ key }) =>
      this.expire(key, needed.has(key)),
    );
    await each(await this.ledger.uploadsBegunBefore(secondsAgo(STALE_UPLOAD_SECONDS)), ({ key, uploadId }) =>
      this.backend.abortUpload?.(key, uploadId),
    );
    const entries = await this.ledger.recordedBefore(orphanedBefore);
    await each(
      entries.filter(({ key }) => !needed.has(key)),
      (entry) => this.setAside(entry),
    );
  }

  /** Restores a swept object, and returns whether there was one. */
  async recover(key: string): Promise<boolean> {
    const isFound = await this.copy(sweptKey(key), key);
    if (isFound) this.logger.warn({ key }, 'brought back a swept object');
    return isFound;
  }

  private async setAside(entry: Entry): Promise<void> {
    const { key } = entry;
    if (!(await this.copy(key, sweptKey(key)))) return this.ledger.remove(entry);
    await this.ledger.setSweptAt(key, new Date());
    try {
      await this.backend.delete(key);
    } catch (error) {
      await this.ledger.setSweptAt(key, null);
      throw error;
    }
    const keptUntil = secondsAgo(-this.config.keepSweptSeconds);
    this.logger.warn({ key, movedTo: sweptKey(key), keptUntil }, 'swept an orphaned object');
  }

  /**
   * Deletes the swept copy. The ledger entry stays, because the object may have been restored; if not, the sweep
   * removes the entry next.
   */
  private async expire(key: string, isNeeded: boolean): Promise<void> {
    if (isNeeded) await this.recover(key);
    await this.backend.delete(sweptKey(key));
    await this.ledger.setSweptAt(key, null);
    this.logger.info({ key }, 'deleted the copy of a swept object');
  }

  private async copy(from: string, to: string): Promise<boolean> {
    const content = await this.backend.get(from).catch((error: unknown) => {
      if (!isMissing(error)) throw error;
    });
    if (!content) return false;
    // The listener keeps an early error from being unhandled. The backend still sees the error when it starts to read.
    content.on('error', () => undefined);
    await this.backend.put(to, content).finally(() => content.destroy());
    return true;
  }
}
