import { Frame } from '../../src/compute/ml/data/frame.js';
import { TrainingError } from '../../src/compute/ml/data/errors.js';
import { compileExpression, evaluateExpression } from '../../src/compute/ml/expressions/index.js';
import { expectNoFaults, mutateBytes, pick, TIME_LIMIT_MS } from '../support/fuzzing.js';

const frame = Frame.of([
  { kind: 'numbers', name: 'x', type: 'number', values: Float64Array.of(1.5, NaN, -1e308) },
  { kind: 'numbers', name: 'at', type: 'timestamp', values: Float64Array.of(1.6e9, NaN, -6e10) },
  { kind: 'strings', name: 'kind', type: 'category', codes: Int32Array.of(0, 1, 0), dictionary: ['a', ''] },
]);
const LEAVES = [
  'x',
  'x',
  'x',
  'at',
  'kind',
  '`x`',
  '0',
  '-1',
  '1e308',
  "'a'",
  "'2020-01-01'",
  'null',
  'true',
  '__proto__',
];
const OPERATORS = ['+', '-', '*', '/', '%', '^', '<', '=', '!=', 'and', 'or'];
const FUNCTIONS = ['abs', 'log', 'if', 'round', 'hour', 'haversine', 'coalesce', 'sin', 'not', 'constructor', ''];

function randomExpression(random, depth) {
  const inner = () => randomExpression(random, depth - 1);
  if (depth === 0 || random.next() < 0.25) return pick(random, LEAVES);
  if (random.next() < 0.5) return `${inner()} ${pick(random, OPERATORS)} ${inner()}`;
  return `${pick(random, FUNCTIONS)}(${Array.from({ length: pick(random, [0, 1, 1, 1, 2, 3, 4]) }, inner).join(', ')})`;
}

test(
  'an expression gives a finite or missing value for each row, or is refused with its position',
  async () => {
    await expectNoFaults((random) => {
      const whole =
        pick(random, ['(', '-', 'not ', 'x ^ ']).repeat(random.next() < 0.03 ? random.integer(3000) : 0) +
        randomExpression(random, 3);
      const text = random.next() < 0.4 ? String(mutateBytes(random, whole)) : whole;
      try {
        const values = evaluateExpression(compileExpression(text, frame.schema).expression, frame);
        return (
          (values.length !== frame.rowCount || values.some((value) => Math.abs(value) === Infinity)) &&
          `${text} gave ${values}`
        );
      } catch (error) {
        return !(error instanceof TrainingError) && `${text}: ${error.stack}`;
      }
    });
  },
  TIME_LIMIT_MS,
);
