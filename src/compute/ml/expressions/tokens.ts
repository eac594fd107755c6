import { quote } from '../../../shared/messages.js';
import { faultAt } from './functions/expression.js';

export interface Token {
  /** Keywords are symbols, in lower case. A `quoted` name is always a column. */
  kind: 'number' | 'string' | 'name' | 'quoted' | 'symbol' | 'end';
  text: string;
  at: number;
}

const KEYWORDS = new Set(['and', 'or', 'not', 'in', 'is', 'between', 'true', 'false', 'null']);
const SPACE = /\s*/y;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;
const NAME = /[\p{L}\p{M}\p{N}_]+(?:\.[\p{L}\p{M}\p{N}_]+)*/uy;
const SYMBOL = /\*\*|&&|\|\||<>|[<>=!]=?|[-+*/%^(),]/y;

function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? '';
}

/** A doubled quote stands for itself. */
function readQuoted(text: string, at: number): [Token, end: number] {
  const mark = text[at];
  let close = text.indexOf(mark, at + 1);
  while (close >= 0 && text[close + 1] === mark) close = text.indexOf(mark, close + 2);
  if (close < 0) throw faultAt(at, `This ${mark} is never closed. Add another at the end of the name or text.`);
  const content = text.slice(at + 1, close).replaceAll(mark + mark, mark);
  return [{ kind: mark === "'" ? 'string' : 'quoted', text: content, at }, close + 1];
}

function readToken(text: string, at: number): [Token, end: number] {
  if ('\'"`'.includes(text[at])) return readQuoted(text, at);
  const token = (kind: Token['kind'], found: string): [Token, number] => [{ kind, text: found, at }, at + found.length];
  const number = matchAt(NUMBER, text, at);
  const name = matchAt(NAME, text, at);
  // The longer reading wins, so that 1stFloor is a name and 1e-3 a number.
  if (name.length > number.length) {
    return KEYWORDS.has(name.toLowerCase()) ? token('symbol', name.toLowerCase()) : token('name', name);
  }
  if (number) return token('number', number);
  const symbol = matchAt(SYMBOL, text, at);
  if (symbol) return token('symbol', symbol);
  const [character] = text.slice(at, at + 2);
  throw faultAt(
    at,
    `${quote(character)} has no meaning here. If it is part of a column's name, put the name in backticks.`,
  );
}

/** The last token is always `end`. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let at = matchAt(SPACE, text, 0).length;
  while (at < text.length) {
    const [token, end] = readToken(text, at);
    tokens.push(token);
    at = end + matchAt(SPACE, text, end).length;
  }
  return [...tokens, { kind: 'end', text: '', at }];
}

/** How a column's name is written in an expression. */
export function columnReference(name: string): string {
  const isBare = /^[\p{L}_]/u.test(name) && matchAt(NAME, name, 0) === name && !KEYWORDS.has(name.toLowerCase());
  return isBare ? name : `\`${name.replaceAll('`', '``')}\``;
}
