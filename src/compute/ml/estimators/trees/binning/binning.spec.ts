import { denseRows, useCompute } from '../../../../../../test/support/estimators.js';
import { Random } from '../../../data/random.js';
import { binForTraining } from './binned-matrix.js';
import { BinFinder } from './binning.js';
import { writeWords } from './kernel-arguments.js';
import { findThresholds } from './thresholds.js';

const compute = useCompute();
const thresholdsOf = (values, maxBins, zeros = 0) => findThresholds(Float64Array.from(values), maxBins, zeros);
const near = (values) => values.map((value) => expect.closeTo(value, 5));
const upTo = (length) => Array.from({ length }, (_, index) => index);

test('few distinct values are cut halfway between them, implicit zeros included', () => {
  expect(thresholdsOf([4, 1, 1, 2], 32)).toEqual(near([1.5, 3]));
  expect(thresholdsOf([-2, 6], 32, 5)).toEqual(near([-1, 3]));
});

test('many values are cut at quantiles, and a dominant value takes only one bin', () => {
  expect(thresholdsOf(upTo(100), 4)).toEqual(near([24.5, 49.5, 74.5]));
  expect(thresholdsOf(upTo(91).slice(1), 4, 1000)).toEqual(near([0.5, 30.5, 60.5]));
});

test.each([
  [2, 4],
  [-1, 1],
  [1.7e12, 1.7e12 + 1],
  [1e40, 2e40],
  [1e-300, 2e-300],
  [-Number.MAX_VALUE, Number.MAX_VALUE],
])('%p and %p stay apart, and last bits do not move their middle across the threshold', (lower, upper) => {
  const [threshold] = thresholdsOf([lower, upper], 32);
  expect(threshold).toBeGreaterThan((lower / 2 + upper / 2) * (1 + 4 * Number.EPSILON));
  expect(threshold).toBeLessThan(upper * (1 - 4 * Number.EPSILON));
});

test('values that differ only in their last bits are not told apart', () => {
  expect(thresholdsOf([0.3, 0.1 + 0.2], 32)).toEqual([]);
});

test('the kernels bin as a plain count of thresholds does, and a flag set once survives sampling', () => {
  const random = new Random(1);
  const rows = upTo(34_000).map((row) => [row % 9 ? random.normal() : NaN, row % 300, Number(row === 77), 3]);
  const finder = new BinFinder(writeWords(compute.arena, upTo(34_000)), 255, 1, compute);
  const { features, record } = binForTraining(
    { rowCount: 34_000, blocks: [denseRows(rows, { 1: 300 })] },
    finder,
    compute,
  );
  expect(features.map(({ thresholds }) => thresholds.length)).toEqual([254, 0, 1]);

  const { buffer } = compute.arena.memory;
  const bins = new Uint8Array(buffer, new Uint32Array(buffer, record)[3], 3 * 34_000);
  const cuts = features[0].thresholds;
  const expected = [
    rows.map(([x]) => (Number.isNaN(x) ? 0 : 1 + cuts.filter((cut) => cut < x).length)),
    rows.map(([, code]) => (code < 255 ? code + 1 : 0)),
    rows.map(([, , flag]) => flag + 1),
  ].flat();
  expect(bins.findIndex((bin, at) => bin !== expected[at])).toBe(-1);
});
