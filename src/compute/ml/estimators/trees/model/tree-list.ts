import { TrainingError } from '../../../data/errors.js';
import { nodeCount, type Tree } from './tree.js';

/** Exporting takes about 500 bytes of heap a node. */
const MAX_NODES = 5_000_000;

export function modelTooLarge(): TrainingError {
  return new TrainingError(
    'too_large',
    'The trees are too large to export. Lower maxDepth or the number of trees, or raise minInstancesPerNode.',
  );
}

/** Collects grown trees, and ends the fit as soon as they could no longer be exported. */
export class TreeList {
  readonly trees: Tree[] = [];
  private nodes = 0;

  /** `finishLeaf` turns a leaf's value from the units of training into those of predictions. */
  constructor(private readonly finishLeaf?: (value: number) => number) {}

  add(tree: Tree): void {
    this.nodes += nodeCount(tree);
    if (this.nodes > MAX_NODES) throw modelTooLarge();
    this.trees.push(this.finishLeaf ? { ...tree, entryValues: tree.entryValues.map(this.finishLeaf) } : tree);
  }
}
