import type { Compute } from '../../../wasm/compute.js';
import { treesModule, type Kernels } from '../../../wasm/generated/trees.js';
import type { Plan } from './plan.js';
import { chunkCount, writeWords } from '../binning/kernel-arguments.js';
import { TreePack } from './tree-pack.js';
import type { Tree } from '../model/tree.js';
import { allocateSearch, allocateTree, treeCapacity } from './buffers.js';

export const NODE_CHUNK = 4096;
const ROW_CHUNK = 16_384;
/** With this many subtrees each, threads finish at about the same time. */
const SUBTREES_PER_THREAD = 3;
const MAX_SHARED_SPLITS = 64;
/** Below this many rows × features, handing work to other threads costs more than it saves. */
const MIN_SHARED_WORK = 20_000;
/** When this memory is used up, further nodes get no full histogram. That changes the speed but not the tree. */
const MAX_HISTOGRAMS_BYTES = 256 * 2 ** 20;
const LEAF_TASKS = 15;

/**
 * Grows one tree at a time on all threads. They divide the rows of each large node, and then take whole subtrees. With
 * `maxLeaves`, growth is leaf-wise: threads share every node, and the leaf with the highest gain splits next.
 */
export class SharedGrowth {
  private readonly kernels: Kernels;
  private readonly tree: number;
  private readonly searches: number;
  private readonly partials: number;
  private readonly histograms: number;
  private readonly leftSizes: number;
  private readonly subtrees: Uint32Array;
  private readonly pack: TreePack;
  private readonly maxSplits: number;
  private readonly subtreeRows: number;
  private readonly histogramCount: number;
  private histogramsTaken = 0;

  constructor(
    private readonly plan: Plan,
    private readonly compute: Compute,
    private readonly outputCount: number,
  ) {
    const { arena, threads } = compute;
    const { bins, histogramBytes, sampleSize } = plan;
    this.kernels = compute.load(treesModule);
    const affordable = Math.floor(MAX_HISTOGRAMS_BYTES / histogramBytes) - 1;
    this.maxSplits = Math.min(MAX_SHARED_SPLITS, 4 * SUBTREES_PER_THREAD * threads, affordable);
    this.subtreeRows = Math.max(sampleSize / (SUBTREES_PER_THREAD * threads), MIN_SHARED_WORK / bins.features.length);
    this.tree = allocateTree(arena, plan);
    const searches = Array.from({ length: threads }, () => allocateSearch(arena, plan));
    this.searches = writeWords(arena, searches).byteOffset;
    this.partials = arena.allocate(Uint8Array, threads * histogramBytes).byteOffset;
    const wanted = plan.maxLeaves < Infinity ? (treeCapacity(plan).nodes + 1) / 2 : this.maxSplits + 1;
    this.histogramCount = Math.min(wanted, Math.floor(MAX_HISTOGRAMS_BYTES / histogramBytes));
    this.histograms = arena.allocate(Uint8Array, this.histogramCount * histogramBytes).byteOffset;
    this.leftSizes = arena.allocate(Uint32Array, chunkCount(bins.rowCount, NODE_CHUNK)).byteOffset;
    this.subtrees = arena.allocate(Uint32Array, this.maxSplits + 1);
    this.pack = new TreePack(arena, treeCapacity(plan));
  }

  grow(firstIndex: number, count: number, onTree: (tree: Tree) => void): void {
    const { compute, kernels, tree, searches, plan } = this;
    const rowChunks = chunkCount(plan.bins.rowCount, ROW_CHUNK);
    for (let index = firstIndex; index < firstIndex + count; index++) {
      kernels.chooseOutput(tree, index % this.outputCount);
      compute.parallel(kernels.fillCellChunk, rowChunks, ROW_CHUNK, tree);
      if (plan.maxLeaves < Infinity) this.growBestFirst(this.openRoot(index));
      else this.growFully(this.openRoot(index));
      if (plan.fitsResiduals) compute.parallel(kernels.fitResidualShare, LEAF_TASKS, LEAF_TASKS, tree, searches);
      if (plan.hasDirections) kernels.keepDirections(tree);
      if (plan.boosts) compute.parallel(kernels.updateMarginChunk, rowChunks, ROW_CHUNK, tree);
      kernels.packGrownTree(tree, searches, this.pack.record);
      onTree(this.pack.copyOut());
    }
  }

  private openRoot(index: number): number {
    this.histogramsTaken = 0;
    const root = this.kernels.startRoot(this.tree, index);
    if (this.kernels.sizeOf(root) >= this.plan.minHistogramRows) this.buildHistogram(root);
    this.kernels.finishRoot(this.tree);
    return root;
  }

  private growFully(root: number): void {
    const open = this.splitLargeNodes(root);
    this.subtrees.set(open);
    this.compute.parallel(this.kernels.growSubtree, open.length, this.tree, this.searches, this.subtrees.byteOffset);
  }

  private growBestFirst(root: number): void {
    const { kernels } = this;
    // These leaves have a split, and are sorted by ascending gain. On a tie the older comes last, and so splits first.
    const waiting: { node: number; gain: number }[] = [];
    for (let leaves = 1, fresh = [root]; leaves < this.plan.maxLeaves; leaves++) {
      for (const node of fresh.filter((leaf) => this.findSplit(leaf))) {
        const gain = kernels.gainOf(node);
        const place = waiting.findIndex((other) => other.gain >= gain);
        waiting.splice(place < 0 ? waiting.length : place, 0, { node, gain });
      }
      const best = waiting.pop();
      if (!best) return;
      fresh = this.split(best.node);
    }
  }

  private findSplit(node: number): boolean {
    return this.kernels.searchNode(this.tree, this.searches, node) !== 0;
  }

  /** Returns the nodes that are still to grow, largest first. */
  private splitLargeNodes(root: number): number[] {
    const { kernels } = this;
    const open = [root];
    for (let splits = 1; splits <= this.maxSplits && open.length > 0; splits++) {
      if (kernels.sizeOf(open[0]) <= this.subtreeRows) break;
      open.splice(0, 1, ...(this.findSplit(open[0]) ? this.split(open[0]) : []));
      open.sort((a, b) => kernels.sizeOf(b) - kernels.sizeOf(a));
    }
    return open;
  }

  /** Applies the node's best split, and returns the children. */
  private split(node: number): number[] {
    const { kernels, tree, leftSizes } = this;
    const chunks = chunkCount(kernels.sizeOf(node), NODE_CHUNK);
    this.compute.parallel(kernels.divideChunk, chunks, NODE_CHUNK, tree, node, leftSizes);
    const needHistograms = kernels.splitNode(NODE_CHUNK, tree, node, leftSizes);
    const [left, right] = [kernels.childOf(node, 0), kernels.childOf(node, 1)];
    if (needHistograms && this.histogramsTaken < this.histogramCount) {
      this.buildHistogram(kernels.sizeOf(right) < kernels.sizeOf(left) ? right : left);
      kernels.subtractSmallerChild(tree, node);
    }
    return [left, right];
  }

  private buildHistogram(node: number): void {
    const histogram = this.histograms + this.histogramsTaken++ * this.plan.histogramBytes;
    const { compute, kernels, tree, partials } = this;
    const chunks = chunkCount(kernels.sizeOf(node), NODE_CHUNK);
    if (chunks === 1 || compute.threads === 1) return kernels.addNode(tree, node, this.searches, histogram);
    compute.parallel(kernels.addChunk, chunks, NODE_CHUNK, tree, node, this.searches, partials);
    kernels.mergePartials(tree, node, partials, compute.threads, histogram);
  }
}
