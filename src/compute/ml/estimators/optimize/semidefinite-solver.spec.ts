import { SemidefiniteSolver } from './semidefinite-solver.js';

test.each([
  [
    'a definite matrix',
    [
      [1, 0.5],
      [0.5, 2],
    ],
    [0, -3.5],
    2,
    [1, -2],
  ],
  [
    'a singular one, with least norm',
    [
      [1, 0, 1],
      [0, 1, 1],
      [1, 1, 2],
    ],
    [3, 0, 3],
    2,
    [2, -1, 1],
  ],
  [
    'all zeros',
    [
      [0, 0],
      [0, 0],
    ],
    [0, 0],
    0,
    [0, 0],
  ],
])('solves %s', (_, matrix, right, rank, expected) => {
  const solver = new SemidefiniteSolver(matrix.map((row) => Float64Array.from(row)));
  expect(solver.rank).toBe(rank);
  expect([...solver.solve(Float64Array.from(right))]).toEqual(expected.map((value) => expect.closeTo(value, 12)));
});
