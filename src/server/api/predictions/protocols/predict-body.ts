import { isUtf8 } from 'node:buffer';
import type { ParsedRows } from '../../../../compute/tables/ingest/parse-rows.js';
import { isCsv, isObject, parseRowsJson } from '../../http/json-body.js';
import type { Call } from './call.js';
import { type BodyRows, invalidBody, type RequestReader } from './request-reader.js';

/** Matches the first bytes, decoded as Latin-1, of gzip, zip (and so most workbooks), Parquet and .xls files. */
// eslint-disable-next-line no-control-regex
const BINARY_FILE = /^(\x1f\x8b|PK(\x03\x04|\x05\x06)|PAR1[\x00-\x08\x15]|\xd0\xcf\x11\xe0)/;

/** Returns whether a call's body needs a runner, as far as that shows without parsing it. */
export const isFile = ({ protocol, files, body }: Call): boolean =>
  protocol === 'predict' && (files !== undefined || BINARY_FILE.test(body.toString('latin1', 0, 8)));

/** JSON Lines and UTF-16 are no JSON document, but they are files of rows. */
function isJsonFile(body: Buffer): boolean {
  const text = body.toString('latin1');
  return /^(\xff\xfe|\xfe\xff)/.test(text) || (!/^\s*(\[|\{\s*"rows"\s*:\s*\[)/.test(text) && /[\r\n]\{/.test(text));
}

function namesAny(document: unknown, names: readonly string[]): boolean {
  const text = JSON.stringify(document).toLowerCase();
  return names.some((name) => text.includes(JSON.stringify(name).toLowerCase()));
}

/** A document that names none of the model's columns cannot be its rows in any shape, so no runner need look at it. */
function mayHoldRows(document: unknown, names: readonly string[]): boolean {
  if (typeof document !== 'object' || (isObject(document) && 'rows' in document && !names.includes('rows')))
    return false;
  return namesAny(document, names);
}

/** Reads `{"rows": […]}` and delimited text at once. It returns undefined for other JSON, which a runner reads. */
export function readBody(call: Call, reader: RequestReader): BodyRows | undefined {
  const { body, contentType, options, charset } = call;
  if (call.isOpened) return reader.table(JSON.parse(body.toString()) as ParsedRows);
  if (isCsv(body, contentType)) return reader.csv(call);
  if ((options.encoding ?? charset) && !isUtf8(body)) return undefined;
  let document: unknown;
  try {
    document = parseRowsJson(body);
  } catch (error) {
    if (isJsonFile(body)) return undefined;
    throw error;
  }
  if (isObject(document) && Array.isArray(document.rows)) {
    const isGrid =
      Array.isArray(document.rows[0]) && (options.columns ?? namesAny(document, reader.facts.reading.names));
    return isGrid ? undefined : reader.objects(document.rows);
  }
  const statesShape = options.columns ?? options.orient ?? options.jsonPath;
  if (document && (statesShape ?? mayHoldRows(document, reader.facts.reading.names))) return undefined;
  throw invalidBody('Send {"rows": [{"column": value, …}]}, CSV with a header row, or any file that can be uploaded.');
}
