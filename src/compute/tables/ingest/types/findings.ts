import type { ErrorCode, WarningCode, Warning } from '../../../../shared/codes/codes.js';
import { MAX_LISTED } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import { aboutColumns } from '../../column-warning.js';

/** Gathers what planning has to say. Nothing is thrown until the end, because a plan from a sample may be wrong. */
export class Findings {
  private error: TableError | undefined;
  private readonly notes = new Map<string, { code: WarningCode; text: string; columns: string[] }>();

  fail(code: ErrorCode, message: string): void {
    this.error ??= new TableError(code, message);
  }

  /** Columns with the same text share one warning. */
  warn(code: WarningCode, column: string, text: string): void {
    const note = this.notes.get(text) ?? { code, text, columns: [] };
    note.columns.push(column);
    this.notes.set(text, note);
  }

  /** Throws the first failure. After ten warnings with one code, the rest of its columns share one. */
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
