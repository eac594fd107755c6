// Compiles each estimator family's kernels/ folder to WebAssembly, embedded in a typed module so that ml/ reads no file.
// The module also describes the kernels' records, enums and constants, so that TypeScript repeats none of them.
// Usage: node scripts/build-kernels.js [FOLDER...]
import { CommonFlags, ElementKind } from 'assemblyscript';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const ml = fileURLToPath(new URL('../src/compute/ml', import.meta.url));
const entryOf = (family) => `${ml}/estimators/${family}/kernels/index.ts`;
const FLAGS = `-O3 --noAssert --uncheckedBehavior always --runtime stub --use abort= --enable simd,threads
  --importMemory --noExportMemory --sharedMemory --initialMemory 16 --maximumMemory 65536 --bindings raw`.split(/\s+/);

const families = readdirSync(`${ml}/estimators`)
  .filter((name) => existsSync(entryOf(name)))
  .sort();

/** The offset and type of each field of a class. A field with an initial value is state that only kernels write. */
function recordLayout(program, prototype) {
  const record = program.resolver.resolveClass(prototype, null);
  const fields = [...record.members.values()]
    .filter((member) => member.kind === ElementKind.PropertyPrototype && member.isField)
    .map((member) => {
      const { name, type, memoryOffset, initializerNode } = program.resolver.resolveProperty(member);
      if (initializerNode && !/^(0|false|changetype<\w+>\(0\))$/.test(initializerNode.range.toString())) {
        throw new Error(`${prototype.name}.${name} must start as 0, because no constructor runs for a record.`);
      }
      const typeName = type.isReference ? 'usize' : type.toString();
      return [name, { offset: memoryOffset, type: initializerNode ? 'state' : typeName }];
    });
  return { bytes: record.nextMemoryOffset, fields: Object.fromEntries(fields) };
}

/** The members are named in camel case, as parameters spell them. */
function enumValues({ name, declaration }) {
  if (declaration.values.some(({ initializer }) => initializer)) throw new Error(`${name} must not assign its values.`);
  const keys = declaration.values.map(({ name: { text } }) => text[0].toLowerCase() + text.slice(1));
  return Object.fromEntries(keys.map((key, value) => [key, value]));
}

function constantValue(module, { name, internalName }) {
  const { mutable, init } = binaryen.getGlobalInfo(module.getGlobal(internalName));
  if (mutable) throw new Error(`The value of ${name} is not known at compile time.`);
  return binaryen.getExpressionInfo(init).value;
}

/** The classes, enums and exported integer constants that a family's own files declare. */
function describe(program, module, family) {
  const elements = [...program.elementsByName.values()].filter(
    ({ parent, internalName }) => parent.kind === ElementKind.File && internalName.includes(`${family}/kernels/`),
  );
  const table = (isWanted, valueOf) => {
    const entries = elements.filter(isWanted).map((element) => [element.name, valueOf(element)]);
    if (new Map(entries).size < entries.length) throw new Error(`Two declarations of ${family} share a name.`);
    return `${JSON.stringify(Object.fromEntries(entries), null, 2)} as const`;
  };
  const isConstant = (element) =>
    element.kind === ElementKind.Global &&
    element.is(CommonFlags.Export | CommonFlags.Const | CommonFlags.Compiled) &&
    element.type.isIntegerValue;
  return {
    records: table(
      ({ kind }) => kind === ElementKind.ClassPrototype,
      (prototype) => recordLayout(program, prototype),
    ),
    enums: table(({ kind }) => kind === ElementKind.Enum, enumValues),
    constants: table(isConstant, (constant) => constantValue(module, constant)),
  };
}

async function compile(family) {
  let program, description;
  const transform = {
    afterInitialize: (initialized) => void (program = initialized),
    // The optimizer runs later, and removes the constants.
    afterCompile: (module) => void (description = describe(program, module, family)),
  };
  const files = new Map();
  // All estimator families share one WebAssembly memory, so each keeps its static data in its own page, below the
  // arena.
  const memoryBase = String((families.indexOf(family) + 1) * 65_536);
  const { error } = await asc.main([entryOf(family), '--outFile', 'out.wasm', '--memoryBase', memoryBase, ...FLAGS], {
    stderr: process.stderr,
    transforms: [transform],
    writeFile: (name, contents) => void files.set(name, contents),
  });
  if (error) throw error;
  const declarations = [...files.get('out.d.ts').matchAll(/export function (\w+)(\(.*\)): (\w+);/g)];
  const signatures = declarations.map(([, name, parameters, result]) => `  ${name}: ${parameters} => ${result};`);
  const { records, enums, constants } = description;
  return `import { KernelModule } from '../kernel-module.js';

export type Kernels = {
${signatures.join('\n')}
};

export const RECORDS = ${records};

export const ENUMS = ${enums};

export const CONSTANTS = ${constants};

export const ${family}Module = new KernelModule<Kernels>('${Buffer.from(files.get('out.wasm')).toString('base64')}');
`;
}

const requested = process.argv.slice(2);
mkdirSync(`${ml}/wasm/generated`, { recursive: true });
for (const family of requested.length > 0 ? requested : families) {
  writeFileSync(`${ml}/wasm/generated/${family}.ts`, await compile(family));
}
