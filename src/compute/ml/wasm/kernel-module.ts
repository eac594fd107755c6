export type KernelTable = Record<string, (...args: number[]) => number | void>;

/** One compiled family of kernels. `Kernels` lists its functions; the build generates both. */
export class KernelModule<Kernels extends KernelTable> {
  private module?: WebAssembly.Module;

  constructor(private readonly base64: string) {}

  get compiled(): WebAssembly.Module {
    return (this.module ??= new WebAssembly.Module(Buffer.from(this.base64, 'base64')));
  }

  instantiate(memory: WebAssembly.Memory): Kernels {
    return new WebAssembly.Instance(this.compiled, { env: { memory } }).exports as Kernels;
  }
}
