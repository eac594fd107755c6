import type { Frame } from '../data/frame.js';
import { evaluateExpression } from '../expressions/index.js';
import type { DerivedColumn } from './pipeline-spec.js';

/** Returns the derived columns among `names` and their dependencies, in evaluation order. */
export function neededFor(names: Iterable<string>, derived: readonly DerivedColumn[]): DerivedColumn[] {
  const needed = new Set(names);
  for (const { name, reads } of derived.toReversed()) if (needed.has(name)) reads.forEach((read) => needed.add(read));
  return derived.filter(({ name }) => needed.has(name));
}

/** Returns the raw columns among `names`, and those that the derived ones read. */
export function rawColumnsOf(names: readonly string[], derived: readonly DerivedColumn[]): Set<string> {
  const needed = neededFor(names, derived);
  const raw = new Set([...names, ...needed.flatMap(({ reads }) => reads)]);
  for (const { name } of needed) raw.delete(name);
  return raw;
}

export function withDerived(frame: Frame, derived: readonly DerivedColumn[]): Frame {
  return derived.reduce(
    (current, { name, type, expression }) =>
      current.with({ kind: 'numbers', name, type, values: evaluateExpression(expression, current) }),
    frame,
  );
}
