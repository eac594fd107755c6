// Fails unless prisma/migrations, applied the way the server applies them, produce exactly prisma/schema.prisma.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Cleanup } from '../dist/server/platform/host/cleanup.js';
import { Config } from '../dist/server/platform/settings/config.js';
import { createLogger } from '../dist/server/platform/logging/logger.js';
import { prepareDatabase } from '../dist/server/platform/platform.js';

const cleanup = new Cleanup();
const config = new Config({ DATA_DIR: mkdtempSync(join(tmpdir(), 'fitserve-migrations-')) });
cleanup.add(() => rmSync(config.dataDir, { recursive: true, force: true }));
try {
  const env = { ...process.env, DATABASE_URL: await prepareDatabase(config, createLogger(config), cleanup) };
  const prisma = (args) => spawnSync(`npx prisma migrate ${args}`, { env, shell: true, stdio: 'inherit' }).status ?? 1;
  process.exitCode =
    prisma('status') || prisma('diff --from-config-datasource --to-schema prisma/schema.prisma --exit-code');
} finally {
  await cleanup.run(console.error);
}
process.exit();
