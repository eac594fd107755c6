import type { Warning } from '../../ml/errors.js';
import { TableError } from '../errors.js';
import { list, quote } from './wording.js';

/** Gathers what planning has to say. Nothing is thrown until the end, because a plan from a sample may be wrong. */
export class Findings {
  private error: TableError | undefined;
  private readonly notes = new Map<string, { code: string; text: string; columns: string[] }>();

  fail(code: string, message: string): void {
    this.error ??= new TableError(code, message);
  }

  /** Columns with the same text share one warning. */
  warn(code: string, column: string, text: string): void {
    const note = this.notes.get(text) ?? { code, text, columns: [] };
    note.columns.push(column);
    this.notes.set(text, note);
  }

  /** Throws the first failure. */
  conclude(): Warning[] {
    if (this.error) throw this.error;
    return [...this.notes.values()].map(({ code, text, columns }) => ({
      code,
      message: `${columns.length === 1 ? 'Column' : 'Columns'} ${list(columns.map(quote))}: ${text}`,
    }));
  }
}
