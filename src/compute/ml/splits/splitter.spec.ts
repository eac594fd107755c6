import fc from 'fast-check';
import { stratified } from './split.js';
import { innerSplits, splitRows } from './splitter.js';

const OPTIONS = { seed: 1, numRuns: 100 };
const labels = fc.array(fc.nat(4), { minLength: 10, maxLength: 200 });
const strataOf = (classes) => stratified(classes.length, Float64Array.from(classes));
const holdOut = (rows, share, seed) => splitRows(rows, undefined, { share }, seed)[0];
const countOf = (rows, classes, label) => [...rows].filter((row) => classes[row] === label).length;
const ascending = (rows) => rows.toSorted((a, b) => a - b);

test('folds hold each row out once, and share each class evenly', () => {
  const property = fc.property(labels, fc.integer({ min: 2, max: 10 }), fc.nat(), (classes, folds, seed) => {
    const splits = splitRows(strataOf(classes), undefined, { folds }, seed);
    expect(ascending(splits.flatMap(({ held }) => [...held]))).toEqual([...classes.keys()]);
    for (const { fit, held } of splits) {
      expect(ascending([...fit, ...held])).toEqual([...classes.keys()]);
      expect(Math.abs(held.length - classes.length / folds)).toBeLessThan(1);
      for (const label of new Set(classes)) {
        expect(Math.abs(countOf(held, classes, label) - countOf(classes.keys(), classes, label) / folds)).toBeLessThan(
          1,
        );
      }
    }
  });
  fc.assert(property, OPTIONS);
});

test('a hold-out keeps the class shares and leaves every class something to fit on', () => {
  const property = fc.property(
    labels,
    fc.double({ min: 0.05, max: 0.45, noNaN: true }),
    fc.nat(),
    (classes, share, seed) => {
      const { fit, held } = holdOut(strataOf(classes), share, seed);
      expect(ascending([...fit, ...held])).toEqual([...classes.keys()]);
      for (const label of new Set(classes)) {
        expect(countOf(fit, classes, label)).toBeGreaterThan(0);
        expect(Math.abs(countOf(held, classes, label) - share * countOf(classes.keys(), classes, label))).toBeLessThan(
          2,
        );
      }
    },
  );
  fc.assert(property, OPTIONS);
});

test('the seed alone decides which rows are held out', () => {
  const held = (seed) => [...holdOut(stratified(100), 0.2, seed).held];
  expect(held(1)).toEqual(held(1));
  expect(held(1)).not.toEqual(held(2));
  expect(held(1)).toHaveLength(20);
});

test('a split inside a fit follows its rule as far as the groups allow', () => {
  const heldKeys = (groups) => {
    const keys = Float64Array.from({ length: 120 }, (_, row) => row % groups);
    const [{ held }] = innerSplits(stratified(120), { kind: 'groups', keys }, { share: 0.1 }, 1);
    return { rows: held.length, groups: new Set(Array.from(held, (row) => keys[row])).size };
  };
  expect(heldKeys(40)).toEqual({ rows: 12, groups: 4 });
  expect(heldKeys(3)).toEqual({ rows: 40, groups: 1 });
  expect(heldKeys(1)).toEqual({ rows: 12, groups: 1 });
});
