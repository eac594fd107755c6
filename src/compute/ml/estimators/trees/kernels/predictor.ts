import { copyRows } from './binning';
import { PackedNode } from './leaves';
import { Bins, sideOf } from './common/records';

/**
 * An ensemble as model/predictor.ts writes it. In its nodes, `child` and `rule` are pointers, and entries are numbered
 * across all trees.
 */
@unmanaged
class Ensemble {
  bins: Bins;
  treeCount: u32;
  roots: usize;
  entryOutputs: usize;
  entryValues: usize;
  outputCount: u32;
  /** f64 `[rowCount, outputCount]` */
  sums: usize;
  /** For each thread, u8 `[tileRows, featureCount]`, where tileRows is a multiple of 4. */
  tiles: usize;
  tileRows: u32;
}

/** A leaf is its own child and sends nothing right, so rows of different depths can step together. */
function step(node: PackedNode, row: usize): PackedNode {
  const set = node.rule;
  const bin = load<u8>(row + node.feature);
  const side = inline.always(sideOf(set, bin));
  return changetype<PackedNode>(node.child + side * offsetof<PackedNode>());
}

function addLeaf(ensemble: Ensemble, leaf: PackedNode, row: u32): void {
  const sums = ensemble.sums + row * ensemble.outputCount * 8;
  for (let entry = leaf.firstEntry, end = entry + leaf.entryCount; entry < end; entry++) {
    const at = sums + load<u32>(ensemble.entryOutputs + entry * 4) * 8;
    store<f64>(at, load<f64>(at) + load<f64>(ensemble.entryValues + entry * 8));
  }
}

/** Traverses the tree with four rows at a time, to hide the latency of each step's three dependent loads. */
function addTree(ensemble: Ensemble, root: PackedNode, tile: usize, first: u32, end: u32): void {
  const stride = ensemble.bins.featureCount;
  for (let row = first; row < end; row += 4, tile += 4 * stride) {
    let a = root;
    let b = root;
    let c = root;
    let d = root;
    while (!(u32(a.entryCount != 0) & u32(b.entryCount != 0) & u32(c.entryCount != 0) & u32(d.entryCount != 0))) {
      a = inline.always(step(a, tile));
      b = inline.always(step(b, tile + stride));
      c = inline.always(step(c, tile + 2 * stride));
      d = inline.always(step(d, tile + 3 * stride));
    }
    inline.always(addLeaf(ensemble, a, row));
    if (row + 1 < end) inline.always(addLeaf(ensemble, b, row + 1));
    if (row + 2 < end) inline.always(addLeaf(ensemble, c, row + 2));
    if (row + 3 < end) inline.always(addLeaf(ensemble, d, row + 3));
  }
}

/** Writes the rows' sparse entries into a tile or, with `restore`, resets them to their zero bins. */
function scatter(bins: Bins, first: u32, end: u32, tile: usize, restore: bool): void {
  if (bins.featureCount == bins.denseCount) return;
  for (let row = first; row < end; row++, tile += bins.featureCount) {
    const start = bins.sparseStarts + row * 4;
    for (let at = load<u32>(start); at < load<u32>(start, 4); at++) {
      const entry = load<u32>(bins.sparseEntries + at * 4);
      store<u8>(tile + (entry >> 8), restore ? u32(load<u8>(bins.zeroBins + (entry >> 8))) : entry);
    }
  }
}

/** Applies every tree to one tile of rows. Between calls, the tile's sparse features hold their zero bins. */
export function predictTile(task: u32, thread: u32, ensembleAt: usize): void {
  const ensemble = changetype<Ensemble>(ensembleAt);
  const bins = ensemble.bins;
  const tile = ensemble.tiles + thread * ensemble.tileRows * bins.featureCount;
  const first = task * ensemble.tileRows;
  const end = min(bins.rowCount, first + ensemble.tileRows);
  copyRows(bins, first, end, tile, bins.featureCount);
  scatter(bins, first, end, tile, false);
  for (let tree: u32 = 0; tree < ensemble.treeCount; tree++) {
    addTree(ensemble, load<PackedNode>(ensemble.roots + tree * 4), tile, first, end);
  }
  scatter(bins, first, end, tile, true);
}
