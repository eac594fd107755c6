import { Readable } from 'node:stream';
import type { Database } from '../database/database.js';
import { newId } from '../ids.js';
import type { ObjectStore } from './object-store.js';

const FOLDER = 'installations';

/** Leaves the database's id in the store. With a second id there, an object that one database lacks may be the other's. */
export async function markInstallation(database: Database, store: ObjectStore): Promise<void> {
  await database.installation.createMany({ data: { id: newId() }, skipDuplicates: true });
  const { id } = await database.installation.findFirstOrThrow();
  const key = `${FOLDER}/${id}`;
  if (!(await store.list(FOLDER)).some((mark) => mark.key === key))
    await store.put(key, Readable.from([Buffer.from(id)]), id.length);
}

export async function isOnlyInstallation(store: ObjectStore): Promise<boolean> {
  return (await store.list(FOLDER)).length === 1;
}
