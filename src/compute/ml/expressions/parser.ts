import { limits, theLimit } from '../../../shared/limits.js';
import { quote } from '../../../shared/messages.js';
import type { Checker } from './checker.js';
import { faultAt } from './functions/expression.js';
import type { Operand } from './functions/operands.js';
import type { Token } from './tokens.js';

/** A higher level binds tighter. */
const LEVEL = { or: 1, and: 2, comparison: 3, sum: 4, product: 5, power: 6 };

const INFIX_LEVELS = new Map(
  Object.entries({
    'or ||': LEVEL.or,
    'and &&': LEVEL.and,
    '= == != <> < <= > >= in is between not': LEVEL.comparison,
    '+ -': LEVEL.sum,
    '* / %': LEVEL.product,
    '^ **': LEVEL.power,
  }).flatMap(([symbols, level]) => symbols.split(' ').map((symbol) => [symbol, level] as const)),
);

function unexpected({ kind, text, at }: Token, wanted: string): Error {
  return faultAt(at, `Expected ${wanted}, but ${kind === 'end' ? 'the expression ends' : `found ${quote(text)}`}.`);
}

/** A Pratt parser. It builds no tree: the checker turns each piece into steps as soon as it is read. */
export class Parser {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly checker: Checker,
  ) {}

  parse(): Operand {
    const result = this.expression();
    if (this.next.kind !== 'end') throw unexpected(this.next, 'an operator or the end');
    return result;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(symbol: string): boolean {
    const found = this.next.kind === 'symbol' && this.next.text === symbol;
    if (found) this.position++;
    return found;
  }

  private expect(symbol: string, wanted = quote(symbol)): void {
    if (!this.accept(symbol)) throw unexpected(this.next, wanted);
  }

  /** Parses operators while their precedence is above `floor`. */
  private expression(floor = 0): Operand {
    if (++this.depth > limits.MAX_EXPRESSION_DEPTH) {
      throw faultAt(
        this.next.at,
        `The expression is nested deeper than ${theLimit('MAX_EXPRESSION_DEPTH')}. Simplify it.`,
      );
    }
    let left = this.prefix();
    for (;;) {
      const level = (this.next.kind === 'symbol' && INFIX_LEVELS.get(this.next.text)) || 0;
      if (level <= floor) break;
      left = level === LEVEL.comparison ? this.predicate(left) : this.binary(left, level);
    }
    this.depth--;
    return left;
  }

  private binary(left: Operand, level: number): Operand {
    const { text } = this.tokens[this.position++];
    const right = this.expression(level === LEVEL.power ? LEVEL.product : level);
    return this.checker.call(text, [left, right], left.at);
  }

  private predicate(left: Operand): Operand {
    const isNullTest = this.accept('is');
    const negated = this.accept('not');
    let test: Operand;
    if (isNullTest) {
      this.expect('null');
      test = this.checker.call('isnull', [left], left.at);
    } else if (this.accept('in')) {
      this.expect('(');
      test = this.checker.isIn(left, this.list());
    } else if (this.accept('between')) {
      test = this.between(left);
    } else if (negated) {
      throw unexpected(this.next, '"in" or "between"');
    } else {
      return this.binary(left, LEVEL.comparison);
    }
    return negated ? this.checker.call('not', [test], left.at) : test;
  }

  private between(value: Operand): Operand {
    const bound = (operator: string): Operand =>
      this.checker.call(operator, [value, this.expression(LEVEL.comparison)], value.at);
    const lower = bound('>=');
    this.expect('and');
    return this.checker.call('and', [lower, bound('<=')], value.at);
  }

  private prefix(): Operand {
    const { at } = this.next;
    if (this.accept('-')) return this.checker.call('negative', [this.expression(LEVEL.product)], at);
    if (this.accept('+')) return this.checker.call('positive', [this.expression(LEVEL.product)], at);
    if (this.accept('not') || this.accept('!')) return this.checker.call('not', [this.expression(LEVEL.and)], at);
    if (this.accept('true')) return this.checker.constant(1, 'boolean', at);
    if (this.accept('false')) return this.checker.constant(0, 'boolean', at);
    if (this.accept('null')) return this.checker.constant(NaN, 'null', at);
    if (!this.accept('(')) return this.atom();
    const inner = this.expression();
    this.expect(')');
    return inner;
  }

  private atom(): Operand {
    const token = this.tokens[this.position++];
    const { kind, text, at } = token;
    if (kind === 'symbol' || kind === 'end') throw unexpected(token, 'a column, a value or a function');
    if (kind === 'string') return { type: 'string', text, at };
    if (kind === 'number') {
      if (!Number.isFinite(Number(text))) throw faultAt(at, `${quote(text)} is too large. Numbers end near 1.8e308.`);
      return this.checker.constant(Number(text), 'number', at);
    }
    if (kind === 'quoted' || !this.accept('(')) return this.checker.column(text, at);
    this.checker.requireFunction(text, at);
    return this.checker.call(text.toLowerCase(), this.accept(')') ? [] : this.list(), at);
  }

  /** Parses one or more comma-separated items and the closing parenthesis. */
  private list(): Operand[] {
    const items = [this.expression()];
    while (this.accept(',')) items.push(this.expression());
    this.expect(')', '"," or ")"');
    return items;
  }
}
