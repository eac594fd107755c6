import type { Failure, FlagCode } from '../../../shared/codes/codes.js';
import { list, MAX_LISTED, plural, quote } from '../../../shared/messages.js';

const MAX_EXAMPLES = 3;

/** The rows whose value in one column is unlike the training rows' in one way. */
export interface Flag {
  code: FlagCode;
  column: string;
  rowCount: number;
  /** The row numbers, counted from 1. A merged flag keeps only the first few. */
  rows: number[];
  /** The first distinct values, quoted. */
  examples: string[];
}

/** Collects the flags of one set of rows, which must be added in row order. */
export class FlagCollector {
  readonly flags: Flag[] = [];
  private byColumn?: Map<string, Partial<Record<FlagCode, Flag>>>;

  add(code: FlagCode, column: string, row: number, raw: unknown): void {
    const own = (this.byColumn ??= new Map<string, Partial<Record<FlagCode, Flag>>>()).get(column) ?? {};
    let flag = own[code];
    if (!flag) {
      this.flags.push((flag = own[code] = { code, column, rowCount: 0, rows: [], examples: [] }));
      this.byColumn.set(column, own);
    }
    // A column that is in the signature twice is read twice.
    if (flag.rows.at(-1) === row) return;
    flag.rowCount = flag.rows.push(row);
    if (code === 'unexpected_missing' || flag.examples.length === MAX_EXAMPLES) return;
    if (!flag.examples.includes(quote(raw))) flag.examples.push(quote(raw));
  }
}

/** Adds up the flags of consecutive sets of rows, in memory that does not grow with the rows. */
export function mergeFlags(flags: readonly Flag[]): Flag[] {
  const merged = new Map<string, Flag>();
  for (const flag of flags) {
    const key = `${flag.code} ${flag.column}`;
    const { rowCount = 0, rows = [], examples = [] } = merged.get(key) ?? {};
    merged.set(key, {
      ...flag,
      rowCount: rowCount + flag.rowCount,
      rows: [...rows, ...flag.rows.slice(0, MAX_LISTED)].slice(0, MAX_LISTED),
      examples: [...new Set([...examples, ...flag.examples])].slice(0, MAX_EXAMPLES),
    });
  }
  return [...merged.values()];
}

const EXPLANATIONS: Record<FlagCode, [what: string, advice: string]> = {
  unseen_category: [
    'a category that training did not see',
    "The model has learned nothing about it. The version's inputs list the known values.",
  ],
  out_of_range: [
    'a value far outside the training range',
    "Check its unit. The version's inputs give the range that the model has learned from.",
  ],
  unexpected_missing: ['no value', 'Every training row had one, so the model has not learned what a gap means.'],
};

/** The message quotes only what the caller sent, because a key that may predict need not be one that may read data. */
export function describeFlag({ code, column, rowCount, rows, examples }: Flag): string {
  const [what, advice] = EXPLANATIONS[code];
  const where = `${plural(rowCount, 'row')} (${rowCount === 1 ? 'row' : 'rows'} ${list(rows, rowCount)})`;
  const sent = examples.length > 0 ? `: ${examples.join(', ')}` : '';
  return `Column ${quote(column)} has ${what} in ${where}${sent}. ${advice}`;
}

/** The error with which `strict` refuses flagged rows. It has the code of the first flag. */
export function strictRefusal(flags: readonly Flag[]): Failure {
  const [first, ...others] = flags;
  const more = others.map(({ code, column }) => `${quote(column)} (${code})`);
  const also = more.length > 0 ? ` Also flagged: ${list(more)}.` : '';
  return { code: first.code, message: `${describeFlag(first)}${also} Without strict, such rows are answered.` };
}
