import type { Database } from '../database/database.js';
import type { UploadJournal } from './s3-store.js';

export interface Entry {
  key: string;
  recordedAt: Date;
  sweptAt: Date | null;
}

/** The database's record of what it has put in the store. The sweep reads this, and never the store's own listing. */
export class Ledger implements UploadJournal {
  constructor(private readonly database: Database) {}

  async record(key: string): Promise<void> {
    const recordedAt = new Date();
    await this.database.storedObject.upsert({ where: { key }, create: { key, recordedAt }, update: { recordedAt } });
  }

  find(key: string): Promise<Entry | null> {
    return this.database.storedObject.findUnique({ where: { key } });
  }

  recordedBefore(time: Date): Promise<Entry[]> {
    return this.database.storedObject.findMany({ where: { sweptAt: null, recordedAt: { lt: time } } });
  }

  sweptBefore(time: Date): Promise<Entry[]> {
    return this.database.storedObject.findMany({ where: { sweptAt: { lt: time } } });
  }

  async setSweptAt(key: string, sweptAt: Date | null): Promise<void> {
    await this.database.storedObject.updateMany({ where: { key }, data: { sweptAt } });
  }

  /**
   * Removes an entry unless it has changed since it was read, which means that another process has stored or swept the
   * object.
   */
  async remove(entry: Entry): Promise<void> {
    await this.database.storedObject.deleteMany({ where: entry });
  }

  async uploadBegan(key: string, uploadId: string): Promise<void> {
    await this.database.unfinishedUpload.createMany({ data: { key, uploadId }, skipDuplicates: true });
  }

  async uploadEnded(uploadId: string): Promise<void> {
    await this.database.unfinishedUpload.deleteMany({ where: { uploadId } });
  }

  uploadsBegunBefore(time: Date): Promise<{ key: string; uploadId: string }[]> {
    return this.database.unfinishedUpload.findMany({ where: { begunAt: { lt: time } } });
  }
}
