import { limits, theLimit } from '../../../shared/limits.js';
import { Problem } from '../../platform/errors/problem.js';

const [QUOTE, BACKSLASH, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = Buffer.from('"\\[]{}');

/**
 * Checks the nesting depth before parsing, because megabytes of brackets take seconds to parse and overflow the stack
 * later.
 */
function checkDepth(body: Buffer): void {
  const most = limits.MAX_JSON_DEPTH;
  for (let at = 0, depth = 0; at < body.length; at++) {
    const byte = body[at];
    if (byte === QUOTE) {
      for (at++; at < body.length && body[at] !== QUOTE; at++) if (body[at] === BACKSLASH) at++;
    } else if (byte === CLOSE_BRACKET || byte === CLOSE_BRACE) {
      depth--;
    } else if ((byte === OPEN_BRACKET || byte === OPEN_BRACE) && ++depth > most) {
      throw new Problem(400, 'json_too_deep', `The body is nested deeper than ${theLimit('MAX_JSON_DEPTH')}.`);
    }
  }
}

/**
 * Parses a JSON body. Prototype pollution cannot occur: JSON.parse makes "__proto__" an ordinary key, and bodies are
 * never merged into other objects.
 */
export function parseJson(body: Buffer, reviver?: (key: string, value: unknown) => unknown): unknown {
  if (body.length === 0) return undefined;
  checkDepth(body);
  try {
    return JSON.parse(body.toString('utf8', body[0] === 0xef && body[1] === 0xbb ? 3 : 0), reviver);
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem(400, 'invalid_json', `The body is not valid JSON: ${(error as Error).message}.`);
  }
}

const STRING_OR_NAN = /"[^"\\]*(?:\\[^][^"\\]*)*"?|NaN/g;

/** Parses JSON and reads a bare NaN as null, because Python writes missing numbers that way. */
export function parseRowsJson(body: Buffer): unknown {
  try {
    return parseJson(body);
  } catch (error) {
    if (!body.includes('NaN')) throw error;
    return parseJson(
      Buffer.from(body.toString().replace(STRING_OR_NAN, (found) => (found === 'NaN' ? 'null' : found))),
    );
  }
}

/**
 * Detects CSV by the content type, or else by the first character, because `curl -d` and `--data-binary` label every
 * body as a form.
 */
export function isCsv(body: Buffer, contentType = ''): boolean {
  if (body.length === 0 || /json/i.test(contentType)) return false;
  return /csv|tab-separated/i.test(contentType) || !/^\s*[[{]/.test(body.toString('utf8', 0, 256));
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
