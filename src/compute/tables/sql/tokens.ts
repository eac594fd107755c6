export interface Token {
  /** The token's text in upper case. */
  text: string;
  start: number;
  end: number;
  /** The number of brackets that enclose the token. A bracket does not enclose itself. */
  depth: number;
}

const COMMENT = String.raw`--[^\n\r]*|/\*[^]*?(?:\*/|$)`;
const QUOTED = String.raw`[eE]'(?:[^'\\]|\\[^])*'?|'[^']*'?|"[^"]*"?|\$(\w*)\$[^]*?(?:\$\2\$|$)`;
const TOKEN = new RegExp(String.raw`(${COMMENT})|${QUOTED}|[\p{L}\p{N}_$]+|\S`, 'gu');

/** Tokenizes SQL approximately. No security check relies on it: those use DuckDB's own parser. */
export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (const { 0: text, 1: comment, index: start } of sql.matchAll(TOKEN)) {
    if (comment) continue;
    if (')]}'.includes(text)) depth--;
    tokens.push({ text: text.toUpperCase(), start, end: start + text.length, depth });
    if ('([{'.includes(text)) depth++;
  }
  return tokens;
}

export function withoutFinalSemicolons(sql: string): string {
  return sql.slice(0, tokenize(sql).findLast(({ text }) => text !== ';')?.end ?? 0);
}
