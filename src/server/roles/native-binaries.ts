import { createRequire } from 'node:module';
import { StartupError } from '../platform/errors/startup-error.js';

/** ONNX Runtime's package has a native library for these platforms, and so does DuckDB. */
const SUPPORTED = ['linux-x64', 'linux-arm64', 'darwin-arm64', 'win32-x64', 'win32-arm64'];

function hasDuckDb(platform: string): boolean {
  const require = createRequire(createRequire(import.meta.url).resolve('@duckdb/node-bindings'));
  return [platform, `${platform}-musl`].some((variant) => {
    try {
      return Boolean(require.resolve(`@duckdb/node-bindings-${variant}/duckdb.node`));
    } catch {
      return false;
    }
  });
}

/** Checks that this platform has the native libraries. Call it before importing anything that loads one. */
export function assertNativeBinaries(): void {
  const platform = `${process.platform}-${process.arch}`;
  if (platform === 'darwin-x64')
    throw new StartupError(
      "ONNX Runtime has no build for Intel Macs (darwin-x64), so run fitserve's Docker image, or on Apple silicon use an arm64 Node.",
    );
  if (!SUPPORTED.includes(platform))
    throw new StartupError(
      `ONNX Runtime has no build for ${platform}, so run fitserve on Linux for x64 or arm64, as in Docker.`,
    );
  if (!hasDuckDb(platform))
    throw new StartupError(
      `DuckDB's library for ${platform} is not installed, so run "npm install --include=optional" on this machine, or use Docker.`,
    );
}
