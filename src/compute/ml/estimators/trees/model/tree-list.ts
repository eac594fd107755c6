import { TrainingError } from '../../../data/errors.js';
import { nodeCount, type Tree } from './tree.js';

/** ONNX Runtime's memory and load time grow with the nodes, however small the file is. */
const MAX_NODES = 5_000_000;

export function modelTooLarge(): TrainingError {
  return new TrainingError(
    'too_large',
    'The trees are too large to export. Lower maxDepth or the number of trees, or raise minInstancesPerNode.',
  );
}

/** Collects grown trees, and fails the fit as soon as they are too large to export. */
export class TreeList {
  readonly trees: Tree[] = [];
  private nodes = 0;

  /** `finishLeaf` converts a leaf value from the scaled units of training to the units of predictions. */
  constructor(private readonly finishLeaf?: (value: number) => number) {}

  add(tree: Tree): void {
    this.nodes += nodeCount(tree);
    if (this.nodes > MAX_NODES) throw modelTooLarge();
    this.trees.push(this.finishLeaf ? { ...tree, entryValues: tree.entryValues.map(this.finishLeaf) } : tree);
  }
}
