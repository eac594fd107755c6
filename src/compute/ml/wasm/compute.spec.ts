import { useCompute } from '../../../../test/support/estimators.js';
import { Arena } from './arena.js';
import { treesModule } from './generated/trees.js';

describe('Arena', () => {
  test('hands out zeroed arrays on cache lines, and reuses them after a scope that throws', () => {
    const arena = new Arena();
    let first;
    const fail = () => {
      first = arena.allocate(Uint8Array, 3).fill(7).byteOffset;
      throw new Error('stop');
    };
    expect(() => arena.scope(fail)).toThrow('stop');
    const again = arena.allocate(Uint8Array, 3);
    expect([again.byteOffset, ...again]).toEqual([first, 0, 0, 0]);
    expect(arena.allocate(Float64Array, 1).byteOffset).toBe(first + 64);
  });

  test('refuses more than it holds, and stays usable', () => {
    const arena = new Arena();
    const free = arena.freeBytes;
    expect(() => arena.allocate(Float64Array, 2 ** 29)).toThrow(expect.objectContaining({ code: 'too_large' }));
    expect(arena.freeBytes).toBe(free);
  });
});

describe.each([1, 3])('Compute with %i threads', (threads) => {
  const compute = useCompute(threads);
  const { binNumbers } = compute.load(treesModule);

  /** One task a row. With thresholds 0, 1, 2 and so on, the value v falls in bin v + 1. */
  function binRows(length) {
    const values = compute.arena.allocate(Float64Array, length);
    const thresholds = compute.arena.allocate(Float64Array, 256);
    const bins = compute.arena.allocate(Uint8Array, length);
    values.set(values.map((_, row) => row));
    thresholds.set(thresholds.map((_, index) => index));
    compute.parallel(binNumbers, length, 1, length, values.byteOffset, thresholds.byteOffset, bins.byteOffset);
    return [...bins];
  }

  test('has run every task when a call returns', () => {
    for (let length = 0; length < 250; length++) {
      expect(compute.arena.scope(() => binRows(length))).toEqual(Array.from({ length }, (_, row) => row + 1));
    }
  });

  test('reports a trap, and runs the next call', () => {
    expect(() => compute.parallel(binNumbers, 8, 1, 8, 2 ** 32 - 64, 0, 0)).toThrow();
    expect(binRows(3)).toEqual([1, 2, 3]);
  });

  test('passes pointers above 2 GiB', () => {
    compute.arena.allocate(Uint8Array, 2 ** 31);
    expect(binRows(4)).toEqual([1, 2, 3, 4]);
  });
});
