import { TrainingError } from '../data/errors.js';

const PAGE_BYTES = 65_536;
const PAGES = 65_535;
/** The build places each kernel family's constants here. */
const RESERVED_BYTES = 16 * PAGE_BYTES;
/** Allocations are aligned to a cache line, to avoid false sharing between threads. */
const ALIGNMENT = 64;

interface ArrayType<View> {
  BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): View;
}

/**
 * A stack allocator over the memory that kernels share. A view's `byteOffset` is its pointer.
 * All 4 GiB are reserved at once so that views stay valid; the system backs only the pages that are touched.
 */
export class Arena {
  readonly memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES, shared: true });
  private top = RESERVED_BYTES;
  private peak = RESERVED_BYTES;

  get peakBytes(): number {
    return this.peak;
  }

  get freeBytes(): number {
    return PAGES * PAGE_BYTES - this.top;
  }

  /** Returns a zeroed array that is valid until the enclosing `scope` ends. */
  allocate<View>(type: ArrayType<View>, length: number): View {
    const start = this.top;
    const bytes = Math.ceil((length * type.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    if (bytes > this.freeBytes) {
      throw new TrainingError(
        'too_large',
        'This fit needs more than the 4 GiB that one fit can use. Train on fewer rows, columns or classes.',
      );
    }
    this.top += bytes;
    new Uint8Array(this.memory.buffer, start, Math.min(this.top, this.peak) - start).fill(0);
    this.peak = Math.max(this.peak, this.top);
    return new type(this.memory.buffer, start, length);
  }

  /** Frees whatever `work` allocated when it returns or throws. */
  scope<Result>(work: () => Result): Result {
    const start = this.top;
    try {
      return work();
    } finally {
      this.top = start;
    }
  }
}
