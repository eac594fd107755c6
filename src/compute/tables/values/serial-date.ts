import { SECONDS_PER_DAY } from './date-text.js';

/** The year from which a spreadsheet counts days. */
export type DateSystem = 1900 | 1904;

const SERIAL_OF_1970 = { 1900: 25_569, 1904: 24_107 };
/** The 1900 system counts a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;

/** UTC epoch seconds, to the millisecond as in a spreadsheet. */
export function serialToSeconds(serial: number, system: DateSystem): number {
  const days = serial - SERIAL_OF_1970[system] + Number(system === 1900 && serial < FALSE_LEAP_DAY);
  return Math.round(days * SECONDS_PER_DAY * 1000) / 1000;
}

/** Five whole digits, from 1927 on: a shorter number may be a year, and a longer one 200131. */
export function parseSerial(text: string): number | undefined {
  return /^[1-9]\d{4}([.,]\d+)?$/.test(text) ? Number(text.replace(',', '.')) : undefined;
}
