const { TestEnvironment } = require('jest-environment-node');

// Here too, as code in the sandbox changes only a copy of the environment.
process.env.ORT_DISABLE_TELEMETRY = '1';

const SHARED_GLOBALS = [
  'ArrayBuffer',
  'SharedArrayBuffer',
  'Int8Array',
  'Uint8Array',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'Float32Array',
  'Float64Array',
  'BigInt64Array',
  'BigUint64Array',
  'WebAssembly',
];

/** ONNX Runtime checks typed arrays against the outer realm's constructors, so the sandbox borrows them. */
module.exports = class SharedRealmEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    for (const name of SHARED_GLOBALS) this.global[name] = globalThis[name];
    // The WebAssembly build starts with a dynamic import, which the sandbox forbids.
    this.global.requireWebRuntime = () => require('onnxruntime-web');
  }
};
