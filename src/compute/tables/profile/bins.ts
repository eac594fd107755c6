import type { ColumnType } from '../../ml/data/frame.js';

/** A histogram's range spans at most this many bin widths. Rounding the outer edges may add one bin. */
const TARGET_BINS = 20;
/** Narrower bins would have edges that are equal as doubles. */
const MIN_RELATIVE_WIDTH = 1e-14;
const MIN_WIDTH = 1e-300;

const SECOND = 1e6;
const DAY = 86_400 * SECOND;
const CLOCK_WIDTHS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200].map(
  (seconds) => seconds * SECOND,
);

/** Returns the bin edge that lies `index` bin widths from zero. */
type Grid = (index: number) => number;

/**
 * Returns the narrowest grid whose width is 1, 2 or 5 times a power of ten. Edges are parsed from text, because 3 * 0.1
 * is not exactly 0.3.
 */
function decimalGrid(minWidth: number): Grid {
  const exponent = Math.floor(Math.log10(minWidth));
  const digit = [1, 2, 5].find((candidate) => Number(`${candidate}e${exponent}`) >= minWidth) ?? 10;
  return (index) => Number(`${index * digit}e${exponent}`);
}

function clockGrid(minWidth: number): Grid {
  if (minWidth < SECOND) return decimalGrid(Math.max(minWidth, 1000));
  const width = CLOCK_WIDTHS.find((each) => each >= minWidth) ?? DAY * decimalGrid(Math.max(1, minWidth / DAY))(1);
  return (index) => index * width;
}

function chooseGrid(type: ColumnType, min: number, max: number): Grid {
  const magnitude = Math.max(-min, max);
  const share = Number.isFinite(max - min) ? (max - min) / TARGET_BINS : max / TARGET_BINS - min / TARGET_BINS;
  const minWidth = Math.max(min === max ? 1 : share, magnitude * MIN_RELATIVE_WIDTH, MIN_WIDTH);
  if (type === 'timestamp') return clockGrid(minWidth);
  return decimalGrid(type === 'number' ? minWidth : Math.max(1, minWidth));
}

/**
 * Returns ascending bin edges that cover [min, max]. For integers and dates the last edge is above `max`, so that every
 * bin spans equally many values.
 */
export function binEdges(type: ColumnType, min: number, max: number): number[] {
  const grid = chooseGrid(type, min, max);
  let index = Math.floor(min / grid(1)) + 1;
  while (grid(index) > min) index--;
  const edges = [grid(index)];
  const whole = type === 'integer' || type === 'date';
  do edges.push(grid(++index));
  while (whole ? grid(index) <= max : grid(index) < max);
  return edges.map((edge) => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, edge)));
}
