// Installs and builds when the lock file or the sources have changed, so that each npm script works in a fresh clone.
// It runs before anything is installed, so it uses only Node's own modules.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const sources = readdirSync('src', { recursive: true })
  .filter((path) => path.endsWith('.ts') && !path.endsWith('.spec.ts') && !path.includes('generated'))
  .map((path) => `src/${path}`)
  .sort();

function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const path of paths) hash.update(path).update(readFileSync(path));
  return hash.digest('hex');
}

function runIfStale({ announcement, command, inputs, stamp }) {
  const current = fingerprint(inputs);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
  console.error(announcement);
  // ONNX Runtime's install script only downloads GPU libraries. The variable skips it where npm ignores `allowScripts`.
  const env = { ...process.env, ONNXRUNTIME_NODE_INSTALL: 'skip' };
  const { status } = spawnSync(command, { shell: true, stdio: ['inherit', 2, 2], env });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, current);
}

// npm's `prepare` hook passes --installed, as it runs after the dependencies are installed, also from a git URL.
if (!process.argv.includes('--installed'))
  runIfStale({
    announcement: 'Installing dependencies…',
    command: 'npm install --include=dev --no-save --no-audit --no-fund --loglevel=error',
    inputs: ['package-lock.json'],
    stamp: 'node_modules/.installed-from',
  });
runIfStale({
  announcement: 'Building…',
  command: 'npm run build --silent',
  inputs: [
    'package-lock.json',
    'package.json',
    'nest-cli.json',
    'tsconfig.json',
    'tsconfig.client.json',
    'scripts/build-client.js',
    'openapi.yaml',
    'prisma/schema.prisma',
    'scripts/build-kernels.js',
    ...sources,
  ],
  stamp: 'dist/.built-from',
});
