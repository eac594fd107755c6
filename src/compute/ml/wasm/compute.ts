import { Arena } from './arena.js';
import type { KernelModule, KernelTable } from './kernel-module.js';
import { ThreadPool, type ParallelKernel } from './thread-pool.js';

/**
 * The WebAssembly memory and thread pool that fits run on. Calls block, so use it in the runner and never in a server
 * process.
 */
export class Compute {
  readonly arena = new Arena();
  private readonly pool: ThreadPool;
  private readonly instances = new Map<object, KernelTable>();

  constructor(readonly threads: number) {
    this.pool = new ThreadPool(this.arena.memory, threads);
  }

  load<Kernels extends KernelTable>(module: KernelModule<Kernels>): Kernels {
    let kernels = this.instances.get(module);
    if (!kernels) {
      kernels = module.instantiate(this.arena.memory);
      this.instances.set(module, kernels);
      this.pool.register(module.compiled, kernels);
    }
    return kernels as Kernels;
  }

  /**
   * Calls `kernel(task, thread, ...args)` for every task, on all threads, and returns when all have ended. Any thread
   * may take any task. To keep floating-point results independent of the thread count, divide the work into tasks by
   * the data's size alone, keep one partial sum per task, and use `thread` only to pick scratch space.
   */
  parallel<Args extends number[]>(kernel: ParallelKernel<Args>, taskCount: number, ...args: Args): void {
    this.pool.run(kernel, taskCount, args);
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
