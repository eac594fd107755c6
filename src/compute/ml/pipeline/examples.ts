import { gatherNumbers, type Frame } from '../data/frame.js';
import type { Target } from './target.js';

/** Rows together with their targets. */
export interface Examples {
  frame: Frame;
  target: Target;
}

export function takeExamples({ frame, target }: Examples, rows: Int32Array): Examples {
  return { frame: frame.take(rows), target: { ...target, values: gatherNumbers(target.values, rows) } };
}
