// growth/shared-growth.ts calls these steps to grow one tree on all threads. `searches` lists one Search per thread.
import { fillCells } from './gradients';
import {
  buildHistogram,
  childrenNeedHistograms,
  growBelow,
  openChildren,
  openRoot,
  passHistogramOn,
  totalRoot,
} from './grower';
import { addRows, clearHistogram, moveHistogram } from './histograms/histogram';
import { packTree } from './leaves';
import { addLeafValues } from './margins';
import { orderLeaves } from './monotone';
import { divideRows, joinChunks } from './partition';
import { fitResiduals } from './residual-leaves';
import { Node, Search, Tree } from './common/records';
import { findSplit } from './splitting/splitting';

export function chooseOutput(treeAt: usize, output: u32): void {
  changetype<Tree>(treeAt).output = output;
}

export function fillCellChunk(task: u32, thread: u32, chunk: u32, treeAt: usize): void {
  const tree = changetype<Tree>(treeAt);
  fillCells(tree, task * chunk, min(tree.plan.bins.rowCount, (task + 1) * chunk));
}

export function startRoot(treeAt: usize, treeIndex: u32): usize {
  openRoot(changetype<Tree>(treeAt), treeIndex);
  return changetype<Tree>(treeAt).nodes;
}

export function finishRoot(treeAt: usize): void {
  totalRoot(changetype<Tree>(treeAt));
}

export function sizeOf(nodeAt: usize): u32 {
  return changetype<Node>(nodeAt).size;
}

export function gainOf(nodeAt: usize): f64 {
  return changetype<Node>(nodeAt).gain;
}

export function childOf(nodeAt: usize, side: u32): usize {
  return changetype<usize>(changetype<Node>(nodeAt).child(side));
}

/** Adds a chunk of the node's rows to the thread's entry in `partials`. */
export function addChunk(
  task: u32,
  thread: u32,
  chunk: u32,
  treeAt: usize,
  nodeAt: usize,
  searches: usize,
  partials: usize,
): void {
  const tree = changetype<Tree>(treeAt);
  const node = changetype<Node>(nodeAt);
  const end = node.start + min(node.size, (task + 1) * chunk);
  const partial = partials + thread * tree.plan.histogramBytes;
  addRows(tree, load<Search>(searches + thread * 4), node.start + task * chunk, end, partial);
}

/** Sums the partial histograms into the node's, and leaves them zero. */
export function mergePartials(treeAt: usize, nodeAt: usize, partials: usize, count: u32, histogram: usize): void {
  const tree = changetype<Tree>(treeAt);
  clearHistogram(tree, histogram);
  for (let index: u32 = 0; index < count; index++)
    moveHistogram(tree, histogram, partials + index * tree.plan.histogramBytes);
  changetype<Node>(nodeAt).histogram = histogram;
}

/** Builds the node's histogram on the calling thread, without partials. */
export function addNode(treeAt: usize, nodeAt: usize, searches: usize, histogram: usize): void {
  buildHistogram(changetype<Tree>(treeAt), load<Search>(searches), changetype<Node>(nodeAt), histogram);
}

export function searchNode(treeAt: usize, searches: usize, nodeAt: usize): u32 {
  return u32(findSplit(changetype<Tree>(treeAt), load<Search>(searches), changetype<Node>(nodeAt)));
}

export function divideChunk(task: u32, thread: u32, chunk: u32, treeAt: usize, nodeAt: usize, leftSizes: usize): void {
  const node = changetype<Node>(nodeAt);
  const end = node.start + min(node.size, (task + 1) * chunk);
  store<u32>(leftSizes + task * 4, divideRows(changetype<Tree>(treeAt), node, node.start + task * chunk, end));
}

/** Creates the children after `divideChunk` has run, and tells whether they need histograms. */
export function splitNode(chunk: u32, treeAt: usize, nodeAt: usize, leftSizes: usize): u32 {
  const tree = changetype<Tree>(treeAt);
  const node = changetype<Node>(nodeAt);
  openChildren(tree, node, joinChunks(tree, node, chunk, leftSizes));
  return u32(childrenNeedHistograms(tree.plan, node));
}

export function subtractSmallerChild(treeAt: usize, nodeAt: usize): void {
  passHistogramOn(changetype<Tree>(treeAt), changetype<Node>(nodeAt));
}

export function growSubtree(task: u32, thread: u32, treeAt: usize, searches: usize, nodes: usize): void {
  const search = load<Search>(searches + thread * 4);
  growBelow(changetype<Tree>(treeAt), search, load<Node>(nodes + task * 4), search.histograms);
}

export function fitResidualShare(task: u32, thread: u32, taskCount: u32, treeAt: usize, searches: usize): void {
  fitResiduals(changetype<Tree>(treeAt), load<Search>(searches + thread * 4), task, taskCount);
}

export function keepDirections(treeAt: usize): void {
  orderLeaves(changetype<Tree>(treeAt));
}

export function updateMarginChunk(task: u32, thread: u32, chunk: u32, treeAt: usize): void {
  const tree = changetype<Tree>(treeAt);
  addLeafValues(tree, task * chunk, min(tree.plan.bins.rowCount, (task + 1) * chunk));
}

export function packGrownTree(treeAt: usize, searches: usize, pack: usize): void {
  packTree(changetype<Tree>(treeAt), load<Search>(searches), pack);
}
