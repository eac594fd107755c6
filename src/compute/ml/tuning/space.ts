import type { Params } from '../pipeline/pipeline-spec.js';

export interface Range {
  min: number;
  max: number;
  log?: boolean;
  integer?: boolean;
}

/** The values that a search may give one parameter. */
export type Dimension = readonly unknown[] | Range;
export type Space = Record<string, Dimension>;

export const isRange = (dimension: Dimension): dimension is Range => !Array.isArray(dimension);

/** An integer range is widened by 0.5 on each side, so that rounding gives its ends a full interval too. */
function endsOf({ min, max, log, integer }: Range): [number, number] {
  const [low, high] = integer ? [min - 0.5, max + 0.5] : [min, max];
  return log ? [Math.log(low), Math.log(high)] : [low, high];
}

/** Maps a `position` from 0 to 1 onto the dimension's values. */
export function valueAt(dimension: Dimension, position: number): unknown {
  if (!isRange(dimension)) return dimension[Math.min(dimension.length - 1, Math.floor(position * dimension.length))];
  const [low, high] = endsOf(dimension);
  const scaled = low + position * (high - low);
  const value = dimension.log ? Math.exp(scaled) : scaled;
  const rounded = dimension.integer
    ? Math.round(value)
    : Number(value.toPrecision(dimension.max - dimension.min > value / 100 ? 4 : 15));
  return Math.min(dimension.max, Math.max(dimension.min, rounded));
}

/** The inverse of `valueAt`, or nothing for a value that the dimension does not have. */
export function positionOf(dimension: Dimension, value: unknown): number | undefined {
  if (!isRange(dimension)) {
    const index = dimension.findIndex((choice) => JSON.stringify(choice) === JSON.stringify(value));
    return index < 0 ? undefined : (index + 0.5) / dimension.length;
  }
  if (typeof value !== 'number') return undefined;
  const [low, high] = endsOf(dimension);
  return Math.min(1, Math.max(0, ((dimension.log ? Math.log(value) : value) - low) / (high - low)));
}

/** Counts the combinations in a space. A continuous range makes that Infinity. */
export function sizeOf(space: Space): number {
  const countOf = (dimension: Dimension): number =>
    isRange(dimension) ? (dimension.integer ? dimension.max - dimension.min + 1 : Infinity) : dimension.length;
  return Object.values(space).reduce((size, dimension) => size * countOf(dimension), 1);
}

/** The Cartesian product of the lists. The parameter named `fastest` varies fastest. */
export function combinationsOf(lists: Record<string, readonly unknown[]>, fastest?: string): Params[] {
  return Object.entries(lists)
    .sort(([a], [b]) => Number(a === fastest) - Number(b === fastest))
    .reduce<Params[]>(
      (partial, [name, values]) => partial.flatMap((params) => values.map((value) => ({ ...params, [name]: value }))),
      [{}],
    );
}
