import { quote } from '../../../../shared/messages.js';
import { faultAt, type ResultType } from './expression.js';

export type ValueType = ResultType | 'null';

/** A value is a step's result or a constant. A constant gets a step only when it is used. */
export type Value = { type: ValueType; at: number } & ({ step: number } | { constant: number });

/** Strings take part in comparisons only, and so are never the result of a step. */
export type Operand =
  Value | { type: 'string'; text: string; at: number } | { type: 'category'; column: string; at: number };

export type Parameter = 'number' | 'condition' | 'moment';

const ACCEPTED: Record<Parameter, readonly ValueType[]> = {
  number: ['number', 'boolean', 'null'],
  condition: ['boolean', 'null'],
  moment: ['date', 'timestamp', 'null'],
};
const WANTED = { number: 'a number', condition: 'a condition', moment: 'a date or timestamp' };

export const isMoment = ({ type }: Operand): boolean => type === 'date' || type === 'timestamp';

export function describeOperand(operand: Operand): string {
  if (operand.type === 'string') return `the text ${quote(operand.text)}`;
  if (operand.type === 'category') return `the text column ${quote(operand.column)}`;
  return operand.type === 'null' ? 'null' : `a ${operand.type}`;
}

function adviceFor(operand: Operand, parameter: Parameter): string {
  if (operand.type === 'string') return 'Single quotes make text; a column name goes in backticks.';
  if (parameter === 'moment') return 'Use a column of type date or timestamp.';
  if (operand.type === 'category') return "Compare it with text by =, != or in ('a', 'b').";
  if (parameter === 'condition') return 'Compare it with something, as in x > 0.';
  return 'Use a date part, datediff or unix_timestamp.';
}

const ISO_MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;

function parseMoment(text: string, at: number): Value {
  const [, day = '', time, seconds = ':00', fraction = '0', zone = 'Z'] = ISO_MOMENT.exec(text) ?? [];
  const whole = day ? Date.parse(`${day}T${time ?? '00:00'}${seconds}${zone}`) / 1000 : NaN;
  // Date.parse takes February 30 for a day in March.
  if (Number.isNaN(whole) || !new Date(day).toISOString().startsWith(day)) {
    throw faultAt(at, `${quote(text)} is not a date. Write it as '2016-03-14' or '2016-03-14 17:24:55'.`);
  }
  return { type: time ? 'timestamp' : 'date', constant: whole + Number(fraction), at };
}

/** `user` names the function or operator in the error. */
export function coerce(operand: Operand, parameter: Parameter, user: string): Value {
  if (operand.type === 'string' && parameter === 'moment') return parseMoment(operand.text, operand.at);
  if (operand.type !== 'string' && operand.type !== 'category' && ACCEPTED[parameter].includes(operand.type)) {
    return operand;
  }
  const cause = `${quote(user)} needs ${WANTED[parameter]}, but this is ${describeOperand(operand)}.`;
  throw faultAt(operand.at, `${cause} ${adviceFor(operand, parameter)}`);
}

/** Brings operands that are compared, or chosen between, to one type. */
export function unify(operands: readonly Operand[], user: string): { values: Value[]; type: ValueType } {
  const parameter = operands.some(isMoment) ? 'moment' : 'number';
  const values = operands.map((operand) => coerce(operand, parameter, user));
  const widestFirst = ['timestamp', 'date', 'number', 'boolean'] as const;
  return { values, type: widestFirst.find((type) => values.some((value) => value.type === type)) ?? 'null' };
}
