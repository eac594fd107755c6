export const COLUMN_TYPES = ['integer', 'number', 'boolean', 'category', 'text', 'date', 'timestamp'] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

export interface ColumnSchema {
  name: string;
  type: ColumnType;
}

/** NaN is missing. Booleans are 0 and 1. Dates and timestamps are UTC epoch seconds. */
export interface NumberColumn extends ColumnSchema {
  kind: 'numbers';
  values: Float64Array;
}

/** Row `i` holds `dictionary[codes[i]]`. Entries are distinct, in no particular order, and "" is missing. */
export interface StringColumn extends ColumnSchema {
  kind: 'strings';
  codes: Int32Array;
  dictionary: readonly string[];
}

export type Column = NumberColumn | StringColumn;

export function holdsStrings(type: ColumnType): boolean {
  return type === 'category' || type === 'text';
}

export function isTemporal(type: ColumnType | undefined): boolean {
  return type === 'date' || type === 'timestamp';
}

export function allRows(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

/** Returns the indices below `count` that pass. A typed array's own `filter` is several times slower. */
export function rowsWhere(count: number, passes: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(count);
  let length = 0;
  for (let row = 0; row < count; row++) if (passes(row)) rows[length++] = row;
  return rows.subarray(0, length);
}

/** Chooses up to `maxCount` of the indices below `count`, evenly spaced from 0. */
export function evenlySpaced(count: number, maxCount: number): Int32Array {
  const chosen = Math.min(count, maxCount);
  return allRows(chosen).map((index) => (index * count) / chosen);
}

export function gatherNumbers(
  values: Float64Array,
  rows: Int32Array,
  gathered: Float64Array = new Float64Array(rows.length),
): Float64Array {
  for (let index = 0; index < rows.length; index++) gathered[index] = values[rows[index]];
  return gathered;
}

export function gatherIntegers(values: Int32Array, rows: Int32Array): Int32Array {
  const gathered = new Int32Array(rows.length);
  for (let index = 0; index < rows.length; index++) gathered[index] = values[rows[index]];
  return gathered;
}

export function joinNumbers(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Raw columns, or a choice of their rows. Choosing rows copies no values until a column is read. */
export class Frame {
  private constructor(
    private readonly columns: ReadonlyMap<string, Column>,
    readonly rowCount: number,
    private readonly rows?: Int32Array,
    /** Derived columns, computed for the chosen rows only. */
    private readonly added: readonly NumberColumn[] = [],
  ) {}

  static of(columns: readonly Column[]): Frame {
    const first = columns.at(0);
    const rowCount = first ? (first.kind === 'numbers' ? first.values : first.codes).length : 0;
    return new Frame(new Map(columns.map((column) => [column.name, column])), rowCount);
  }

  get schema(): ColumnSchema[] {
    return [...this.columns.values(), ...this.added].map(({ name, type }) => ({ name, type }));
  }

  /** `rows` index this frame, and may repeat. */
  take(rows: Int32Array): Frame {
    const added = this.added.map((column) => ({ ...column, values: gatherNumbers(column.values, rows) }));
    return new Frame(this.columns, rows.length, this.rows ? gatherIntegers(this.rows, rows) : rows, added);
  }

  /** `column` has a value for each row of this frame. */
  with(column: NumberColumn): Frame {
    return new Frame(this.columns, this.rowCount, this.rows, [...this.added, column]);
  }

  /** The arrays may be the frame's own: do not write to them. `spare` is a buffer of one value a row that numbers may be gathered into. */
  column(name: string, spare?: Float64Array): Column {
    const added = this.added.find((column) => column.name === name);
    if (added) return added;
    const column = this.columns.get(name);
    if (!column) throw new Error(`The frame has no column "${name}".`);
    if (!this.rows) return column;
    return column.kind === 'numbers'
      ? { ...column, values: gatherNumbers(column.values, this.rows, spare) }
      : { ...column, codes: gatherIntegers(column.codes, this.rows) };
  }

  numbers(name: string, spare?: Float64Array): Float64Array {
    const column = this.column(name, spare);
    if (column.kind !== 'numbers') throw new Error(`Column "${name}" holds no numbers.`);
    return column.values;
  }

  strings(name: string): StringColumn {
    const column = this.column(name);
    if (column.kind !== 'strings') throw new Error(`Column "${name}" holds no strings.`);
    return column;
  }
}

function appended(top: Column, bottom: Column): Column {
  if (top.kind === 'numbers' && bottom.kind === 'numbers')
    return { ...top, values: joinNumbers([top.values, bottom.values]) };
  if (top.kind === 'numbers' || bottom.kind === 'numbers') throw new Error(`Column "${top.name}" has two kinds.`);
  const dictionary = [...new Set([...top.dictionary, ...bottom.dictionary])];
  const codeOf = new Map(dictionary.map((text, code) => [text, code]));
  const codes = new Int32Array(top.codes.length + bottom.codes.length);
  codes.set(top.codes);
  bottom.codes.forEach((code, row) => (codes[top.codes.length + row] = codeOf.get(bottom.dictionary[code]) ?? 0));
  return { ...top, codes, dictionary };
}

/** Stacks the rows of two frames, in the columns of `bottom`. */
export function stackFrames(top: Frame, bottom: Frame): Frame {
  return Frame.of(bottom.schema.map(({ name }) => appended(top.column(name), bottom.column(name))));
}
