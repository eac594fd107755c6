import { z } from 'zod';
import { COLUMN_TYPES, type ColumnType } from '../../../ml/data/frame.js';
import { type DateOrder, decimalMarkSchema, quoteSchema } from '../../table-schema.js';

export interface TypeRule {
  /** A column name, or a pattern in which `*` matches any text. */
  column: string;
  type: ColumnType;
}

const DELIMITER_NAMES = new Map([
  ['comma', ','],
  ['semicolon', ';'],
  ['tab', '\t'],
  ['\\t', '\t'],
  ['pipe', '|'],
  ['space', ' '],
]);

function parseDelimiter(text: string): string | undefined {
  const delimiter = DELIMITER_NAMES.get(text.toLowerCase()) ?? text;
  return /^[^"\r\n]$/.test(delimiter) && delimiter.charCodeAt(0) < 128 ? delimiter : undefined;
}

export function parseEncoding(label: string): string | undefined {
  try {
    return new TextDecoder(label.replace(/^latin-1$/i, 'latin1').replace(/^(utf-?8)-(sig|bom)$/i, '$1')).encoding;
  } catch {
    return undefined;
  }
}

/**
 * Extracts the order of day, month and year from a date pattern. The rest is ignored, because separators and times are
 * detected automatically.
 */
function parseDateOrder(pattern: string): DateOrder | undefined {
  const parts =
    pattern
      .toLowerCase()
      .replaceAll('%b', 'm')
      .match(/d+|m+|y+/g) ?? [];
  const order = parts.map((part) => part[0]).join('');
  return (['dmy', 'mdy', 'ymd'] as const).find((known) => order.startsWith(known));
}

/** Parses the `types` option. Each rule ends at a known type name, so column names may contain commas and colons. */
function parseTypeRules(text: string): TypeRule[] | undefined {
  const rules: TypeRule[] = [];
  let start = 0;
  for (const match of text.matchAll(new RegExp(`: *(${COLUMN_TYPES.join('|')}) *(?:,|$)`, 'g'))) {
    rules.push({ column: text.slice(start, match.index).trim(), type: match[1] as ColumnType });
    start = match.index + match[0].length;
  }
  return rules.length > 0 && start === text.length ? rules : undefined;
}

const splitList = (text: string) => text.split(',').map((item) => item.trim());

function parseNames(text: string): string[] | undefined {
  const names = splitList(text);
  return names.includes('') || new Set(names).size < names.length ? undefined : names;
}

const parseCount = (text: string) => (/^\d{1,9}$/.test(text) ? Number(text) : undefined);

function option<Value>(parse: (text: string) => Value | undefined, expected: string) {
  return z
    .string()
    .transform((text, context) => {
      const value = parse(text);
      if (value !== undefined) return value;
      context.addIssue({ code: 'custom', message: `Expected ${expected}.` });
      return z.NEVER;
    })
    .optional();
}

export const readOptionsSchema = z.strictObject({
  delimiter: option(parseDelimiter, 'comma, semicolon, tab, pipe, space or one ASCII character').describe(
    'The character between fields, or its name: comma, semicolon, tab, pipe or space.',
  ),
  quote: quoteSchema
    .optional()
    .describe('`double` (the default) lets double quotes enclose a field. With `none` they are part of the text.'),
  encoding: option(parseEncoding, 'an encoding such as utf-8, utf-16le, windows-1252 or shift_jis').describe(
    'The character encoding, such as utf-8, utf-16le, windows-1252 or shift_jis.',
  ),
  header: z.stringbool().optional().describe('Whether the first row holds the column names: true or false.'),
  columns: option(parseNames, 'different, non-empty names separated by commas').describe(
    'Names for all the columns, separated by commas. They replace those of a header.',
  ),
  skipRows: option(parseCount, 'a number of lines').describe(
    'The number of lines above the header, or above the first row if there is no header.',
  ),
  headerRows: option(parseCount, 'a number of lines').describe(
    'The number of lines that form the header. 0 means that there is none.',
  ),
  skipFooter: option(parseCount, 'a number of lines').describe(
    'The number of lines below the table that are not rows. With 0, notes and totals are not looked for.',
  ),
  sheet: option((text) => text || undefined, "a sheet's name or number").describe(
    "A workbook's sheet, by name or by number from 1. Defaults to the largest visible table.",
  ),
  mergedCells: z
    .enum(['fill', 'ignore'])
    .optional()
    .describe(
      'What cells merged downwards give: `fill` (the default) a value in each row, `ignore` in the first alone.',
    ),
  jsonPath: option((text) => text || undefined, 'keys separated by dots').describe(
    'The keys that lead to the table in a JSON document, such as `result.rows`.',
  ),
  orient: z
    .enum(['record', 'columns', 'index'])
    .optional()
    .describe(
      'What a JSON object holds: one row (`record`), an object for each column (`columns`), or one for each row (`index`).',
    ),
  decimal: decimalMarkSchema.optional().describe('The decimal mark. It settles numbers such as 1,234.'),
  dateFormat: option(parseDateOrder, 'dmy, mdy, ymd or a pattern such as DD/MM/YYYY').describe(
    'dmy, mdy, ymd, or a pattern such as DD/MM/YYYY or %m/%d/%Y. It settles dates such as 01/02/2020.',
  ),
  offsets: z
    .enum(['apply', 'ignore'])
    .optional()
    .describe(
      'What an offset such as +02:00 does: `apply` (the default) converts the time to UTC, `ignore` keeps the local time.',
    ),
  nullValues: option((text) => splitList(text).filter(Boolean), 'values separated by commas').describe(
    'Values that mean missing, separated by commas. In category and text columns they replace the usual words ' +
      '(NA, null, ? and the like), so an empty list keeps those as values.',
  ),
  types: option(
    parseTypeRules,
    `pairs such as zip:category,*:text, with types from ${COLUMN_TYPES.join(', ')}`,
  ).describe(
    'Column types, such as `zip:category,*:text`. `*` stands for any text, and an exact name wins over a pattern.',
  ),
  onBadRow: z
    .enum(['fail', 'skip', 'pad'])
    .optional()
    .describe(
      'What a malformed row does: `fail` stops the upload, `skip` drops it, and `pad` gives a short row missing values. ' +
        'By default, short rows are padded if they clearly omit empty last fields, and anything else fails.',
    ),
});
export type ReadOptions = z.output<typeof readOptionsSchema>;
