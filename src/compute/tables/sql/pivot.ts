import { tokenize, type Token } from './tokens.js';

const AFTER_COLUMNS = new Set(['USING', 'GROUP', 'ORDER', 'LIMIT', 'OFFSET', 'UNION', 'EXCEPT', 'INTERSECT', ';']);

/**
 * Returns the end offset of each `ON` column of a PIVOT that has no `IN` list. `rest` holds the tokens after the word
 * PIVOT.
 */
function openColumnEnds(rest: readonly Token[], depth: number): number[] {
  const outside = rest.findIndex((token) => token.depth < depth);
  const level = rest.slice(0, outside < 0 ? undefined : outside).filter((token) => token.depth === depth);
  const ends: number[] = [];
  let column: Token[] | undefined;
  const endColumn = (): void => {
    if (column?.length && !column.some(({ text }) => text === 'IN')) ends.push(column[column.length - 1].end);
  };
  let joins = 0;
  for (const token of level) {
    if (!column) {
      // A join in the PIVOT's source has its own ON or USING, which must be skipped.
      if (token.text === 'JOIN') joins++;
      else if ((token.text === 'ON' || token.text === 'USING') && joins-- === 0)
        column = token.text === 'ON' ? [] : undefined;
    } else if (AFTER_COLUMNS.has(token.text)) {
      break;
    } else if (token.text === ',') {
      endColumn();
      column = [];
    } else {
      column.push(token);
    }
  }
  endColumn();
  return ends;
}

/**
 * Adds a placeholder `IN (NULL)` list to each PIVOT column, so that the query's tables and functions can be checked.
 * Without a list, DuckDB expands `PIVOT t ON c` into two statements and cannot serialize their syntax tree.
 */
export function withListedPivotValues(sql: string): string {
  const tokens = tokenize(sql);
  const ends = tokens.flatMap(({ text, depth }, at) =>
    text === 'PIVOT' ? openColumnEnds(tokens.slice(at + 1), depth) : [],
  );
  return [...new Set(ends)]
    .sort((a, b) => b - a)
    .reduce((text, end) => `${text.slice(0, end)} IN (NULL)${text.slice(end)}`, sql);
}
