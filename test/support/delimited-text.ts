import { openDelimited } from '../../src/compute/tables/ingest/formats/delimited.js';
import { readOptionsSchema } from '../../src/compute/tables/ingest/records/read-options.js';

/** Finds the table in a text, without typing or storing it. With `knownNames`, the text is a prediction body. */
export function findTable(text: string, query = {}, knownNames?: string[]) {
  const bytes = Buffer.from(text);
  const decoded = { source: () => [bytes], encoding: 'utf-8', warnings: [] };
  const known = knownNames && { names: knownNames };
  const table = openDelimited(decoded, bytes.length, readOptionsSchema.parse(query), known);
  const names = table.names.slice(0, table.namedWidth);
  const reader = table.openRows();
  const rows: string[][] = [];
  while (reader.next()) rows.push(names.map((_, field) => reader.record.text(field)));
  const warnings = [...table.warnings, ...reader.warnings()];
  const messages = Object.fromEntries(warnings.map(({ code, message }) => [code, message]));
  return { names, rows, form: table.form, units: table.ownUnits, messages, codes: warnings.map(({ code }) => code) };
}

/** Expects a text to give the table of its clean twin with a warning, as an upload and as a prediction body. */
export function expectTwin(text: string, twin: string, code?: string): void {
  const { names, rows } = findTable(twin, { header: 'true', headerRows: '1', skipFooter: '0' });
  expect(findTable(text)).toMatchObject({ names, rows, ...(code && { codes: expect.arrayContaining([code]) }) });
  expect(findTable(text, {}, names)).toMatchObject({ names, rows });
}

/** Expects every line below the first to be a row. */
export function expectUntouched(text: string): void {
  const { names, rows } = findTable(text);
  expect(rows).toHaveLength(text.split('\n').filter(Boolean).length - 1);
  expect(findTable(text, {}, names).rows).toEqual(rows);
}

/** Returns the option that a message suggests, as a query. */
export function advised(message: string, option: string): Record<string, string> {
  return { [option]: new RegExp(`${option}=(\\w+)`).exec(message)?.[1] ?? 'not advised' };
}

export function refusalOf(text: string, query = {}): string {
  try {
    findTable(text, query);
  } catch (error) {
    return (error as Error).message;
  }
  return 'accepted';
}
