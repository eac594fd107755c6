import type { Compute } from '../kernels/compute.js';
import { linearModule, type Kernels } from '../kernels/generated/linear.js';

/** Typed as plain functions: kernels have no `this`, and are passed around by themselves. */
export function linearKernels(compute: Compute): { [Name in keyof Kernels]: Kernels[Name] } {
  return compute.load(linearModule);
}
