import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isStampAlive, processStamp } from '../host/processes.js';
import { StartupError } from '../errors/startup-error.js';

/**
 * Locks `dataDir`, so that only this process runs its embedded database, and returns the function that unlocks it. Each
 * process writes its claim before it looks for others, so in a race at least one sees the other.
 */
export async function lockDataDir(dataDir: string): Promise<() => Promise<void>> {
  const folder = join(dataDir, 'lock');
  const own = processStamp(process.pid);
  const removeClaim = (stamp: string): Promise<void> => rm(join(folder, stamp), { force: true });
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await writeFile(join(folder, own), '');
  for (const stamp of (await readdir(folder)).filter((name) => name !== own)) {
    if (isStampAlive(stamp)) {
      await removeClaim(own);
      throw new StartupError(
        `Another fitserve (process ${Number.parseInt(stamp)}) is using ${dataDir}. Stop it or set another DATA_DIR. ` +
          'To run the api and workers as separate processes, give them one DATABASE_URL.',
      );
    }
    await removeClaim(stamp);
  }
  return () => removeClaim(own);
}
