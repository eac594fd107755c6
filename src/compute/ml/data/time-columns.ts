import { wordsOfName } from '../../../shared/spelling.js';
import { isTemporal, type ColumnSchema } from './frame.js';

const TIME_WORD = /^(t|ts|time|timestamp|datetime|date|epoch|step|tick|period|elapsed|day|week|month|quarter|year)s?$/;
/** These words may stand beside a time word in the name of a clock, as in `unix_time` or `week_number`. */
const COUNTER_WORD = /^(unix|event|index|idx|id|number|num|no|key)$/;
/** Such a column describes the person in a row, and does not say when the row was observed. */
const PERSON_NAME = /birth|born|^dob$/i;

/** Whether a column may say when its row was observed: it is a date, or a number with a time word in its name. */
export function mayBeRowTime({ name, type }: ColumnSchema): boolean {
  if (PERSON_NAME.test(name)) return false;
  if (isTemporal(type)) return true;
  return (type === 'integer' || type === 'number') && wordsOfName(name).some((word) => TIME_WORD.test(word));
}

/** Whether a column is plainly a clock, as a date or `week_number` is. `delivery_days` may as well be a duration. */
export function isClock(column: ColumnSchema): boolean {
  const isClockWord = (word: string): boolean => TIME_WORD.test(word) || COUNTER_WORD.test(word);
  return mayBeRowTime(column) && (isTemporal(column.type) || wordsOfName(column.name).every(isClockWord));
}
