import type { Compute } from '../kernels/compute.js';
import { treesModule, type Kernels } from '../kernels/generated/trees.js';

/** Plain functions, which can be passed around without their table. */
export type TreeKernels = Readonly<Kernels>;

export function treeKernels(compute: Compute): TreeKernels {
  return compute.load(treesModule);
}
