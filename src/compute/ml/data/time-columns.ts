import { isTemporal, type ColumnSchema } from './frame.js';

const TIME_NAME =
  /^(t|ts|(unix|epoch|event)?[ _]?(time|timestamp|date)|epoch|step|tick|period|day|week|month|quarter|year)s?[ _]?(index|idx|id|number|num|no|key|step)?$/i;
/** Such a date describes the person in a row, and does not say when the row was observed. */
const BIRTH_NAME = /birth|born|^dob$/i;

/** Whether a column may say when its row was observed: it is a date, or a number with a name such as `year` or `timestamp`. */
export function mayBeRowTime({ name, type }: ColumnSchema): boolean {
  return isTemporal(type) ? !BIRTH_NAME.test(name) : (type === 'integer' || type === 'number') && TIME_NAME.test(name);
}
