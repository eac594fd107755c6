import type { WarningCode, Warning } from '../../../shared/codes/codes.js';
import { list, quote } from '../../../shared/messages.js';
import { MAX_CORRELATED } from './correlation.js';
import type { ColumnProfile } from './profile-schema.js';

interface Check {
  code: WarningCode;
  finding: string;
  applies: (column: ColumnProfile, idLike: ReadonlySet<string>) => boolean;
}

const CHECKS: Check[] = [
  {
    code: 'constant_columns',
    finding: 'Columns whose values are all the same',
    applies: ({ count, distinct }) => distinct === 1 && count > 1,
  },
  {
    code: 'id_like_columns',
    finding: 'Columns that look like identifiers',
    applies: ({ name }, idLike) => idLike.has(name),
  },
  {
    code: 'mostly_missing_columns',
    finding: 'Columns that are missing in more than half of the rows',
    applies: ({ count, missing }) => missing > count,
  },
];

export function columnWarnings(columns: ColumnProfile[], idLike: ReadonlySet<string>): Warning[] {
  return CHECKS.flatMap(({ code, finding, applies }) => {
    const names = columns.filter((column) => applies(column, idLike)).map(({ name }) => quote(name));
    return names.length > 0 ? [{ code, message: `${finding}: ${list(names)}.` }] : [];
  });
}

export function correlationWarnings(numericColumns: number): Warning[] {
  if (numericColumns <= MAX_CORRELATED) return [];
  const message =
    `The correlation matrix covers the first ${MAX_CORRELATED} of ${numericColumns} numeric columns. ` +
    'Choose others with the query option `columns`.';
  return [{ code: 'correlation_truncated', message }];
}
