import { gatherNumbers, type Frame } from '../data/frame.js';
import { takeRule, type SplitRule } from '../splits/splitter.js';
import type { Target } from './target.js';

/** Rows together with their targets. */
export interface Examples {
  frame: Frame;
  target: Target;
  /** The groups or times that a split of these rows must respect. */
  splitRule?: SplitRule;
}

export function takeExamples({ frame, target, splitRule }: Examples, rows: Int32Array): Examples {
  return {
    frame: frame.take(rows),
    target: {
      ...target,
      values: gatherNumbers(target.values, rows),
      weights: target.weights && gatherNumbers(target.weights, rows),
    },
    splitRule: takeRule(splitRule, rows),
  };
}
