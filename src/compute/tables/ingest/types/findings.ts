import type { ErrorCode, WarningCode, Warning } from '../../../../shared/codes/codes.js';
import { MAX_LISTED } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import { aboutColumns } from '../../column-warning.js';

/**
 * Collects the warnings and the first error of type inference. The error is deferred to `conclude`, because a plan made
 * from a sample may be wrong.
 */
export class Findings {
  private error: TableError | undefined;
  private readonly notes = new Map<string, { code: WarningCode; text: string; columns: string[] }>();

  fail(code: ErrorCode, message: string): void {
    this.error ??= new TableError(code, message);
  }

  /** Records a warning. Columns with the same message text share one warning. */
  warn(code: WarningCode, column: string, text: string): void {
    const note = this.notes.get(text) ?? { code, text, columns: [] };
    note.columns.push(column);
    this.notes.set(text, note);
  }

  /**
   * Throws the first error, or returns the warnings. After ten warnings with one code, the remaining columns are merged
   * into one more.
   */
  conclude(): Warning[] {
    if (this.error) throw this.error;
    const warnings: Warning[] = [];
    const counts = new Map<string, number>();
    const unlisted = new Map<WarningCode, string[]>();
    for (const { code, text, columns } of this.notes.values()) {
      const count = (counts.get(code) ?? 0) + 1;
      counts.set(code, count);
      if (count <= MAX_LISTED) warnings.push(...aboutColumns(code, columns, text));
      else unlisted.set(code, (unlisted.get(code) ?? []).concat(columns));
    }
    const text = 'the same applies as in the other warnings with this code.';
    return [...warnings, ...[...unlisted].flatMap(([code, columns]) => aboutColumns(code, columns, text))];
  }
}
