// Compiles each estimator family's kernels/ folder to WebAssembly, embedded in a typed module so that ml/ reads no file.
// Usage: node scripts/build-kernels.js [FOLDER...]
import asc from 'assemblyscript/asc';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const ml = fileURLToPath(new URL('../src/compute/ml', import.meta.url));
const entryOf = (family) => `${ml}/estimators/${family}/kernels/index.ts`;
const FLAGS = `-O3 --noAssert --uncheckedBehavior always --runtime stub --use abort= --enable simd,threads
  --importMemory --noExportMemory --sharedMemory --initialMemory 16 --maximumMemory 65536 --bindings raw`.split(/\s+/);

const families = readdirSync(`${ml}/estimators`)
  .filter((name) => existsSync(entryOf(name)))
  .sort();

async function compile(family) {
  const files = new Map();
  // All families share one memory, so each keeps its constants in a page of its own, below the arena.
  const memoryBase = String((families.indexOf(family) + 1) * 65_536);
  const { error } = await asc.main([entryOf(family), '--outFile', 'out.wasm', '--memoryBase', memoryBase, ...FLAGS], {
    stderr: process.stderr,
    writeFile: (name, contents) => void files.set(name, contents),
  });
  if (error) throw error;
  const declarations = [...files.get('out.d.ts').matchAll(/export function (\w+)(\(.*\)): (\w+);/g)];
  const signatures = declarations.map(([, name, parameters, result]) => `  ${name}: ${parameters} => ${result};`);
  return `import { KernelModule } from '../kernel-module.js';

export type Kernels = {
${signatures.join('\n')}
};

export const ${family}Module = new KernelModule<Kernels>('${Buffer.from(files.get('out.wasm')).toString('base64')}');
`;
}

const requested = process.argv.slice(2);
mkdirSync(`${ml}/wasm/generated`, { recursive: true });
for (const family of requested.length > 0 ? requested : families) {
  writeFileSync(`${ml}/wasm/generated/${family}.ts`, await compile(family));
}
