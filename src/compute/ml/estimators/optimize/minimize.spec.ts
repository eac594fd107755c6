import { minimize } from './minimize.js';

const closeTo = (values) => values.map((value) => expect.closeTo(value, 6));
const options = { maxIter: 200, tol: 1e-10 };

const rosenbrock = {
  evaluate([x, y], gradient) {
    gradient.set([-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)]);
    return (1 - x) ** 2 + 100 * (y - x * x) ** 2;
  },
};

test("follows Rosenbrock's valley to its minimum", () => {
  const { position, converged, iterations } = minimize(rosenbrock, Float64Array.of(-1.2, 1), options);
  expect([...position]).toEqual(closeTo([1, 1]));
  expect(converged).toBe(true);
  expect(iterations).toBeLessThan(60);
});

test.each([0, 3])('says when %i iterations were too few', (maxIter) => {
  const minimum = minimize(rosenbrock, Float64Array.of(-1.2, 1), { ...options, maxIter });
  expect(minimum).toMatchObject({ converged: false, iterations: maxIter });
});

test('an L1 term shrinks, gives exact zeros and lets a variable change sign', () => {
  const centers = [3, -0.5, -2, 0.5];
  const objective = {
    l1: Float64Array.of(1, 1, 1, 0),
    evaluate(position, gradient) {
      gradient.set(position.map((value, index) => value - centers[index]));
      return gradient.reduce((sum, slope) => sum + slope ** 2 / 2, 0);
    },
  };
  const { position } = minimize(objective, Float64Array.of(-4, 2, 5, -1), options);
  expect([...position]).toEqual(closeTo([2, 0, -1, 0.5]));
  expect(position[1]).toBe(0);
});

test("steps back from outside the objective's domain", () => {
  const objective = {
    evaluate([x], gradient) {
      gradient[0] = 100 - 1 / x;
      return 100 * x - Math.log(x);
    },
  };
  expect([...minimize(objective, Float64Array.of(0.5), options).position]).toEqual(closeTo([0.01]));
  expect(() => minimize(objective, Float64Array.of(-1), options)).toThrow('not finite');
});
