import type { Compute } from '../../../wasm/compute.js';
import { treesModule } from '../../../wasm/generated/trees.js';
import type { Plan } from './plan.js';
import { writeWords } from '../binning/kernel-arguments.js';
import { TreePack } from './tree-pack.js';
import type { Tree } from '../model/tree.js';
import { allocateSearch, allocateTree, treeCapacity } from './buffers.js';

/** Larger batches keep threads busier, but report progress less often. */
const BATCH_TREES_PER_THREAD = 16;
const BATCH_BYTES = 32 * 2 ** 20;

/** Grows independent trees in parallel, one per thread, on as many threads as memory allows. */
export class PerThreadGrowth {
  private readonly trees: Uint32Array;
  private readonly searches: Uint32Array;
  private readonly packs: TreePack[];
  private readonly packRecords: Uint32Array;
  private readonly taken: Uint32Array;

  constructor(
    plan: Plan,
    private readonly compute: Compute,
    independentTrees: number,
    private readonly outputCount: number,
  ) {
    const { arena } = compute;
    const capacity = treeCapacity(plan);
    const packBytes = TreePack.bytes(capacity);
    const trees: number[] = [];
    const searches: number[] = [];
    for (let fits = true; fits && trees.length < Math.min(compute.threads, independentTrees);) {
      const before = arena.freeBytes;
      trees.push(allocateTree(arena, plan));
      searches.push(allocateSearch(arena, plan, plan.maxLeaves < Infinity ? plan.maxLeaves : undefined));
      fits = arena.freeBytes > before - arena.freeBytes + (trees.length + 1) * packBytes + BATCH_BYTES;
    }
    const perThread = Math.min(BATCH_TREES_PER_THREAD, Math.floor(BATCH_BYTES / packBytes / trees.length));
    const length = Math.min(independentTrees, Math.max(1, perThread) * trees.length);
    this.packs = Array.from({ length }, () => new TreePack(arena, capacity));
    this.packRecords = writeWords(
      arena,
      this.packs.map(({ record }) => record),
    );
    this.trees = writeWords(arena, trees);
    this.searches = writeWords(arena, searches);
    this.taken = arena.allocate(Uint32Array, 1);
  }

  grow(firstIndex: number, count: number, onTree: (tree: Tree) => void): void {
    const { compute, trees, searches, packs, packRecords, taken } = this;
    for (let done = 0; done < count; done += packs.length) {
      const batch = Math.min(packs.length, count - done);
      taken[0] = 0;
      compute.parallel(
        compute.load(treesModule).growTrees,
        trees.length,
        trees.byteOffset,
        searches.byteOffset,
        packRecords.byteOffset,
        taken.byteOffset,
        firstIndex + done,
        batch,
        this.outputCount,
      );
      for (let index = 0; index < batch; index++) onTree(packs[index].copyOut());
    }
  }
}
