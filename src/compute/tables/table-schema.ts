import { z } from 'zod';
import { COLUMN_TYPES } from '../ml/data/frame.js';
import type { Warning } from '../../shared/codes/codes.js';

export const decimalMarkSchema = z.enum(['.', ',']);
export type DecimalMark = z.infer<typeof decimalMarkSchema>;

export const dateOrderSchema = z.enum(['dmy', 'mdy', 'ymd']);
export type DateOrder = z.infer<typeof dateOrderSchema>;

export const quoteSchema = z.enum(['double', 'none']);

export const readingSchema = z.object({
  nullValues: z
    .array(z.string())
    .describe(
      'Values that are read as missing, besides an empty cell. Outside category and text columns, the usual words ' +
        '(NA, null, ? and the like) are missing whether listed or not.',
    ),
  lenient: z
    .boolean()
    .optional()
    .describe('Numbers and dates: the file had too many stray words to list, so any unreadable value is missing.'),
  decimal: decimalMarkSchema.optional().describe('Numbers: the decimal mark.'),
  mixedMarks: z
    .boolean()
    .optional()
    .describe('Numbers: the file has both decimal marks, so `decimal` also settles 1,234 in a CSV body.'),
  thousands: z.string().optional().describe('Numbers: the mark between groups of digits, if the column has one.'),
  unit: z
    .string()
    .optional()
    .describe(
      'Numbers: a currency, unit or percent sign that is dropped. 12% is read as 12, unless `fraction` is set.',
    ),
  fraction: z.boolean().optional().describe('Percentages: 12% is 0.12, as a workbook stores it.'),
  dateOrder: dateOrderSchema
    .optional()
    .describe('Dates: the order of day, month and year in a date such as 01/02/2020, if the file settles it.'),
  periods: z.boolean().optional().describe('Dates: a month or quarter, such as 2024-01, is read as its first day.'),
  shortYears: z.boolean().optional().describe('Dates: the file has years of two digits.'),
  lastYear: z.int().optional().describe('Dates: the last year that two digits can mean, if it is not 2068.'),
  offsets: z
    .enum(['fixed', 'mixed', 'ignored'])
    .optional()
    .describe(
      'Dates: `fixed` or `mixed` if the file states one offset from UTC or several, which were applied. ' +
        '`ignored` if times are read by the clock that they state.',
    ),
  asWritten: z
    .boolean()
    .optional()
    .describe('Text that the `types` option asked for: rows show an empty cell as "", not null.'),
  nested: z
    .boolean()
    .optional()
    .describe('Categories and text: cells hold lists or objects, so a prediction may give a JSON array or object.'),
  serialDates: z
    .literal([1900, 1904])
    .optional()
    .describe("Dates: a number such as 43831 is a spreadsheet's count of days, in the system of this year."),
});
export type Reading = z.infer<typeof readingSchema>;

export const tableColumnSchema = z.object({
  name: z.string().describe('Trimmed, and unique within the table. Case matters.'),
  type: z.enum(COLUMN_TYPES).describe('Decided over the whole column, unless the `types` option set it.'),
  missing: z.int().nonnegative().describe('The number of rows without a value.'),
  distinct: z
    .int()
    .nonnegative()
    .describe('The number of different values, missing aside. Exact up to 1,000; a larger count may be an estimate.'),
  reading: readingSchema.describe("The rule by which the column's text was read. Predictions follow the same rule."),
});
export type TableColumn = z.infer<typeof tableColumnSchema>;

export const dialectSchema = z.object({
  format: z
    .enum(['csv', 'jsonl', 'json', 'xlsx', 'xls', 'ods', 'parquet'])
    .describe(
      'The kind of file. `csv` is delimited text, whatever its delimiter. Fields that do not apply to it are null.',
    ),
  compression: z.enum(['gzip', 'zip']).nullable().describe('How the file was packed, or null if it was not.'),
  encoding: z.string().nullable().describe('The character encoding, such as utf-8, utf-16le or windows-1252.'),
  delimiter: z.string().nullable().describe('The character between fields.'),
  quote: quoteSchema
    .nullable()
    .describe('`double` if double quotes enclose fields, `none` if they are part of the text.'),
  header: z.boolean().nullable().describe('Whether a row of the file holds the column names.'),
  skipRows: z.int().nonnegative().nullable().describe('The number of lines above the table, such as titles.'),
  headerRows: z.int().nonnegative().optional().describe('The number of lines that form the header, if several do.'),
  skipFooter: z.int().nonnegative().optional().describe('The number of lines below the table, if there are any.'),
  sheet: z.string().optional().describe("The name of the workbook's sheet that was read."),
  files: z.int().optional().describe('The number of files, if there are several. The other fields describe the first.'),
  decimal: decimalMarkSchema
    .nullable()
    .describe('The decimal mark, or null if columns differ in it or the format stores numbers as such.'),
  dateOrder: dateOrderSchema
    .nullable()
    .describe('The order in dates such as 01/02/2020, or null if there are none or columns differ in it.'),
});
export type Dialect = z.infer<typeof dialectSchema>;

export interface TableSummary {
  rowCount: number;
  columns: TableColumn[];
  dialect: Dialect;
  warnings: Warning[];
}

/**
 * Returns a column's name in the stored Parquet file. Names are positional because DuckDB's are case-insensitive and
 * users' are not.
 */
export function storedName(position: number): string {
  return `c${position}`;
}
