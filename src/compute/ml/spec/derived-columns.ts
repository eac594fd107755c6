import type { ColumnSchema } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import { compileExpression } from '../expressions/index.js';
import type { DerivedColumn } from '../pipeline/pipeline-spec.js';
import { quote } from '../../../shared/messages.js';

export function deriveColumn(name: string, text: string, columns: readonly ColumnSchema[]): DerivedColumn {
  try {
    return { name, ...compileExpression(text, columns) };
  } catch (error) {
    throw error instanceof TrainingError
      ? new TrainingError(error.code, `derived[${quote(name)}]: ${error.message}`)
      : error;
  }
}

/** An expression may use the columns derived before it. */
export function compileDerived(given: Record<string, string>, columns: readonly ColumnSchema[]): DerivedColumn[] {
  const derived: DerivedColumn[] = [];
  for (const [spelled, text] of Object.entries(given)) {
    const name = spelled.trim();
    const known = [...columns, ...derived];
    if (name === '' || known.some((column) => column.name === name)) {
      throw new TrainingError(
        'invalid_name',
        `derived: the name ${quote(spelled)} is ${name ? 'taken' : 'empty'}. Choose another.`,
      );
    }
    const column = deriveColumn(name, text, known);
    if (column.reads.length === 0) {
      throw new TrainingError(
        'invalid_expression',
        `derived[${quote(name)}]: the expression uses no column, so it is the same in every row.`,
      );
    }
    derived.push(column);
  }
  return derived;
}
