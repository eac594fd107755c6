import { type ColumnSchema, type ColumnType } from '../data/frame.js';
import { quote } from '../../../shared/messages.js';
import { nearestName, suggest } from '../../../shared/spelling.js';
import { faultAt, type Step } from './functions/expression.js';
import type { Emit } from './functions/definition.js';
import { definitionOf, FUNCTION_NAMES } from './functions/index.js';
import { describeOperand, type Operand, type Value, type ValueType } from './functions/operands.js';
import { columnReference } from './tokens.js';

const VALUE_TYPES: Partial<Record<ColumnType, ValueType>> = {
  integer: 'number',
  number: 'number',
  boolean: 'boolean',
  date: 'date',
  timestamp: 'timestamp',
};

function checkArity(name: string, [least, most]: readonly [number, number], given: number, at: number): void {
  if (given >= least && given <= most) return;
  const count = least === most ? `${least}` : `${least} or ${most === Infinity ? 'more' : most}`;
  throw faultAt(at, `${quote(name)} takes ${count} argument${most === 1 ? '' : 's'}, not ${given}.`);
}

/** Resolves names, checks types, folds constants and collects the steps, each distinct one once. */
export class Checker {
  readonly steps: Step[] = [];
  readonly reads = new Set<string>();
  private readonly stepIndices = new Map<string, number>();
  private readonly types: Map<string, ColumnType>;

  constructor(columns: readonly ColumnSchema[]) {
    this.types = new Map(columns.map(({ name, type }) => [name, type]));
  }

  constant(constant: number, type: ValueType, at: number): Value {
    return { type, constant, at };
  }

  column(name: string, at: number): Operand {
    const columnType = this.types.get(name);
    if (!columnType) throw faultAt(at, `There is no column ${quote(name)}. ${this.columnHint(name)}`, 'unknown_column');
    this.reads.add(name);
    const type = VALUE_TYPES[columnType];
    return type ? this.add({ kind: 'column', column: name }, type, at) : { type: 'category', column: name, at };
  }

  requireFunction(name: string, at: number): void {
    if (FUNCTION_NAMES.includes(name.toLowerCase())) return;
    throw faultAt(at, `There is no function ${quote(name)}. ${suggest(name, FUNCTION_NAMES)}`);
  }

  call(name: string, operands: readonly Operand[], at: number): Value {
    const { signature } = definitionOf(name);
    checkArity(name, signature.arity, operands.length, at);
    const onText = operands.some(({ type }) => type === 'category') && this.callOnText(name, operands, at);
    const emit: Emit = (callee, args, type) => this.emit(callee, args, type, at);
    return onText || signature.check(name, operands, emit);
  }

  isIn(value: Operand, choices: readonly Operand[]): Value {
    const { at } = value;
    const texts = value.type === 'category' ? choices.filter((choice) => choice.type === 'string') : [];
    const others = value.type === 'category' ? choices.filter((choice) => choice.type !== 'string') : choices;
    const tests = others.map((choice) => this.call('=', [value, choice], at));
    if (value.type === 'category' && texts.length > 0) tests.push(this.oneOf(value.column, texts, at));
    return tests.reduce((either, test) => this.call('or', [either, test], at));
  }

  private columnHint(name: string): string {
    if (name.toLowerCase() === 'pi') return 'For the constant, write pi().';
    const names = [...this.types.keys()];
    const nearest = nearestName(name, names);
    if (nearest === undefined || columnReference(nearest) === nearest) return suggest(name, names);
    return `${suggest(name, names)} Put that name in backticks.`;
  }

  private callOnText(name: string, operands: readonly Operand[], at: number): Value | undefined {
    const [subject, other] = operands[0].type === 'category' ? operands : operands.toReversed();
    if (subject.type !== 'category') return undefined;
    const { column } = subject;
    if (name === 'isnull' || name === 'isnotnull') return this.call(name, [this.oneOf(column, [], at)], at);
    if (name === '!=' || name === '<>') return this.call('not', [this.call('=', operands, at)], at);
    if (name !== '=' && name !== '==') return undefined;
    if (other.type === 'string') return this.oneOf(column, [other], at);
    if (other.type === 'category') return this.add({ kind: 'sameText', column, other: other.column }, 'boolean', at);
    if (other.type === 'null') return this.constant(NaN, 'boolean', at);
    const cause = `Cannot compare ${describeOperand(subject)} with ${describeOperand(other)}.`;
    throw faultAt(other.at, `${cause} Write the value in single quotes.`);
  }

  private oneOf(column: string, choices: readonly { text: string; at: number }[], at: number): Value {
    const empty = choices.find(({ text }) => text === '');
    if (empty) throw faultAt(empty.at, 'Empty text is a missing value, which equals nothing. Use isnull.');
    // A lone surrogate would change on its way into the model file, which holds UTF-8.
    const broken = choices.find(({ text }) => /\p{Surrogate}/u.test(text));
    if (broken) throw faultAt(broken.at, 'This text is not valid Unicode. Remove the broken character.');
    return this.add({ kind: 'oneOf', column, values: [...new Set(choices.map(({ text }) => text))] }, 'boolean', at);
  }

  private emit(name: string, args: readonly Value[], type: ValueType, at: number): Value {
    if (args.every((arg) => 'constant' in arg)) {
      const result = definitionOf(name).evaluate(...args.map(({ constant }) => constant));
      return this.constant(result + (result - result), type, at);
    }
    return this.add({ kind: 'call', name, args: args.map((arg) => this.stepOf(arg)) }, type, at);
  }

  private stepOf(value: Value): number {
    if ('step' in value) return value.step;
    return this.indexOf({ kind: 'constant', value: Number.isNaN(value.constant) ? null : value.constant });
  }

  private add(step: Step, type: ValueType, at: number): Value {
    return { type, step: this.indexOf(step), at };
  }

  private indexOf(step: Step): number {
    const key = JSON.stringify(step);
    const index = this.stepIndices.get(key) ?? this.steps.push(step) - 1;
    this.stepIndices.set(key, index);
    return index;
  }
}
