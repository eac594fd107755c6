import { Cleanup } from '../platform/host/cleanup.js';
import { Config } from '../platform/settings/config.js';
import { Database } from '../platform/database/database.js';
import { createLogger } from '../platform/logging/logger.js';
import { migrate, provideDatabase } from '../platform/platform.js';
import { reaching, StartupError } from '../platform/errors/startup-error.js';
import { Ownership } from '../platform/store/ownership.js';
import { explainFailedStart } from './failed-start.js';

function report(error: unknown): void {
  console.error(explainFailedStart(error));
  process.exitCode = 1;
}

/** Makes the database the owner of every object that it has a record of, and ends the process. */
export async function adoptStore(): Promise<never> {
  const cleanup = new Cleanup();
  try {
    const config = new Config(process.env);
    if (config.store.isDrill)
      throw new StartupError('A drill must not adopt the store. Unset RESTORE_DRILL if this is a real restore.');
    const { postgres, schema } = await migrate(await provideDatabase(config, cleanup), config, createLogger(config));
    const database = new Database(postgres, schema);
    cleanup.add(() => database.$disconnect());
    await reaching(
      'DATABASE_URL',
      Ownership.open(database, config).then((ownership) => ownership.adoptAll()),
    );
    console.log('This database now owns its objects in the store, and removes those that it no longer needs.');
  } catch (error) {
    report(error);
  }
  await cleanup.run(report);
  process.exit();
}
