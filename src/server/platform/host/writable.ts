import { randomUUID } from 'node:crypto';
import { rm, statfs, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/**
 * A disk with less free space than this counts as full, because the probe would fit but hardly a dataset or a model.
 */
const MIN_FREE_BYTES = 2 ** 20;
const PROBE = Buffer.alloc(4096);

/** Rejects unless a file can be written in `folder`. Only a real write shows a quota or a read-only mount. */
export async function checkWritable(folder: string): Promise<void> {
  const { blocks, bavail, bsize } = await statfs(folder);
  // Some network file systems report no size at all.
  if (blocks > 0 && bavail * bsize < MIN_FREE_BYTES)
    throw Object.assign(new Error(`ENOSPC: no space left on device, ${folder}`), { code: 'ENOSPC' });
  const path = join(folder, `.fitserve-probe-${randomUUID()}`);
  await writeFile(path, PROBE).finally(() => rm(path, { force: true }));
}
