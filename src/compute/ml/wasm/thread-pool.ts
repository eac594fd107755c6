import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';

/**
 * The slots of the shared control block. A ticket is a task's serial number, and is never reset. A batch is the tickets
 * from FIRST up to END.
 */
const SLOTS = { NEXT: 0, END: 16, DONE: 32, FIRST: 48, KERNEL: 49, ARGUMENT_COUNT: 50, FAILED: 51 };
const CONTROL_LENGTH = 64;
const MAX_ARGUMENTS = 32;
/** Threads spin before they sleep, because batches come microseconds apart and waking a thread takes far longer. */
const SPINS_BEFORE_SLEEP = 2000;

/**
 * The source of a worker thread. It is a string so that it loads the same way from the build and from a test. A batch
 * cannot end while a claimed ticket is unfinished, so a thread reads the batch's description only after its claim.
 */
const HELPER_SOURCE = `
const { workerData, receiveMessageOnPort } = process.getBuiltinModule('node:worker_threads');
const { memory, control, args, port, thread } = workerData;
const { ${Object.keys(SLOTS).join(', ')} } = ${JSON.stringify(SLOTS)};
const kernels = [];
for (let spins = 0; ; ) {
  const ticket = Atomics.load(control, NEXT);
  if (ticket === Atomics.load(control, END)) {
    if (++spins > ${SPINS_BEFORE_SLEEP}) Atomics.wait(control, END, ticket);
    continue;
  }
  if (Atomics.compareExchange(control, NEXT, ticket, ticket + 1) !== ticket) continue;
  spins = 0;
  try {
    while (kernels.length <= control[KERNEL]) {
      const { module, names } = receiveMessageOnPort(port).message;
      const { exports } = new WebAssembly.Instance(module, { env: { memory } });
      kernels.push(...names.map((name) => exports[name]));
    }
    kernels[control[KERNEL]]((ticket - control[FIRST]) | 0, thread, ...args.subarray(0, control[ARGUMENT_COUNT]));
  } catch {
    Atomics.store(control, FAILED, 1);
  }
  Atomics.add(control, DONE, 1);
  Atomics.notify(control, DONE);
}`;

export type ParallelKernel<Args extends number[] = number[]> = (task: number, thread: number, ...args: Args) => unknown;

/** Divides the tasks of one kernel call between the calling thread and worker threads that wait on atomics. */
export class ThreadPool {
  private readonly control = new Int32Array(new SharedArrayBuffer(CONTROL_LENGTH * Int32Array.BYTES_PER_ELEMENT));
  private readonly args = new Float64Array(new SharedArrayBuffer(MAX_ARGUMENTS * Float64Array.BYTES_PER_ELEMENT));
  private readonly helpers: { worker: Worker; port: MessagePort }[] = [];
  private readonly kernelIds = new Map<unknown, number>();
  private kernelCount = 0;

  constructor(memory: WebAssembly.Memory, threads: number) {
    for (let thread = 1; thread < threads; thread++) {
      const { port1, port2 } = new MessageChannel();
      const workerData = { memory, control: this.control, args: this.args, port: port2, thread };
      const worker = new Worker(HELPER_SOURCE, { eval: true, workerData, transferList: [port2] });
      worker.unref();
      this.helpers.push({ worker, port: port1 });
    }
  }

  /** Lets the worker threads run the functions in `exports`, which is the calling thread's instance of `module`. */
  register(module: WebAssembly.Module, exports: object): void {
    for (const kernel of Object.values(exports)) this.kernelIds.set(kernel, this.kernelCount++);
    for (const { port } of this.helpers) port.postMessage({ module, names: Object.keys(exports) });
  }

  run<Args extends number[]>(kernel: ParallelKernel<Args>, taskCount: number, args: Args): void {
    if (this.helpers.length === 0 || taskCount <= 1) {
      for (let task = 0; task < taskCount; task++) kernel(task, 0, ...args);
      return;
    }
    const { control } = this;
    const first = control[SLOTS.END];
    const end = (first + taskCount) | 0;
    this.describeBatch(kernel, first, args);
    Atomics.store(control, SLOTS.END, end);
    Atomics.notify(control, SLOTS.END);

    let cause: unknown;
    for (let ticket = first; ticket !== end; ticket = Atomics.load(control, SLOTS.NEXT)) {
      if (Atomics.compareExchange(control, SLOTS.NEXT, ticket, ticket + 1) !== ticket) continue;
      try {
        kernel((ticket - first) | 0, 0, ...args);
      } catch (error) {
        cause = error;
        Atomics.store(control, SLOTS.FAILED, 1);
      }
      Atomics.add(control, SLOTS.DONE, 1);
    }
    this.awaitTickets(end);
    if (Atomics.exchange(control, SLOTS.FAILED, 0) !== 0) throw new Error('A kernel trapped.', { cause });
  }

  async close(): Promise<void> {
    await Promise.all(this.helpers.map(({ worker }) => worker.terminate()));
  }

  private describeBatch(kernel: unknown, first: number, args: number[]): void {
    const id = this.kernelIds.get(kernel);
    if (id === undefined) throw new Error('Only a function of a loaded kernel module can run in parallel.');
    this.args.set(args);
    this.control[SLOTS.FIRST] = first;
    this.control[SLOTS.KERNEL] = id;
    this.control[SLOTS.ARGUMENT_COUNT] = args.length;
  }

  private awaitTickets(end: number): void {
    for (let spins = 0; ; spins++) {
      const done = Atomics.load(this.control, SLOTS.DONE);
      if (done === end) return;
      if (spins > SPINS_BEFORE_SLEEP) Atomics.wait(this.control, SLOTS.DONE, done);
    }
  }
}
