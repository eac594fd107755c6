import type { ColumnSchema } from '../data/frame.js';
import { Checker } from './checker.js';
import { type CompiledExpression, faultAt } from './functions/expression.js';
import { describeOperand } from './functions/operands.js';
import { Parser } from './parser.js';
import { tokenize } from './tokens.js';

const MAX_LENGTH = 4000;

/** Parses and type-checks. Every fault in `text` is a TrainingError that gives its position. */
export function compileExpression(text: string, columns: readonly ColumnSchema[]): CompiledExpression {
  if (text.length > MAX_LENGTH) {
    throw faultAt(MAX_LENGTH, `The expression is longer than ${MAX_LENGTH} characters. Shorten it.`);
  }
  const checker = new Checker(columns);
  const result = new Parser(tokenize(text), checker).parse();
  if (result.type === 'string' || result.type === 'category') {
    const cause = `The result must be a number, a condition or a date, but this is ${describeOperand(result)}.`;
    throw faultAt(result.at, `${cause} Compare it, as in kind = 'a'.`);
  }
  if ('constant' in result) {
    throw faultAt(result.at, 'The expression has the same value in every row. Make it depend on a column.');
  }
  return {
    expression: { steps: checker.steps.slice(0, result.step + 1) },
    type: result.type === 'null' ? 'number' : result.type,
    reads: [...checker.reads],
  };
}
