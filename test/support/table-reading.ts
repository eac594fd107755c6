import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadColumns } from '../../src/compute/tables/load-columns.js';
import { ingestFile } from '../../src/compute/tables/ingest/ingest.js';
import { readOptionsSchema } from '../../src/compute/tables/ingest/records/read-options.js';

export const folder = mkdtempSync(join(tmpdir(), "tables's-"));
export const [sourcePath, parquetPath, scratchDir] = ['source', 'table.parquet', 'scratch'].map((name) =>
  join(folder, name),
);
afterAll(() => rmSync(folder, { recursive: true }));

/** Ingests `content` with the options of a query string, and loads every column. */
export async function read(content, query = {}) {
  writeFileSync(sourcePath, content);
  const options = readOptionsSchema.parse(query);
  const summary = await ingestFile({ sourcePath, parquetPath, scratchDir, options, threads: 1 });
  const names = summary.columns.map(({ name }) => name);
  const values = (await loadColumns(parquetPath, summary.columns, names, 1)).map((column) =>
    column.kind === 'numbers' ? [...column.values] : [...column.codes].map((code) => column.dictionary[code]),
  );
  const types = summary.columns.map(({ type }) => type);
  const messages = Object.fromEntries(summary.warnings.map(({ code, message }) => [code, message]));
  return { ...summary, names, types, values, messages, codes: summary.warnings.map(({ code }) => code) };
}

export async function expectRefusal(code, content, query, message) {
  await expect(read(content, query)).rejects.toMatchObject({
    name: 'TableError',
    code,
    message: expect.stringMatching(message),
  });
  expect(readdirSync(scratchDir)).toEqual([]);
}

export const seconds = (iso) => Date.parse(iso) / 1000;
export const column = (cells, name = 'x') => `id;${name}\n${cells.map((cell, row) => `${row};${cell}\n`).join('')}`;
export const range = (length, cell) => Array.from({ length }, (_, index) => cell(index));
