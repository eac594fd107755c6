import { SECONDS_PER_DAY } from './date-text.js';

/** The epoch year of a spreadsheet's serial dates. */
export type DateSystem = 1900 | 1904;

const SERIAL_OF_1970 = { 1900: 25_569, 1904: 24_107 };
/** Excel's 1900 date system wrongly counts 29 February 1900, which has this serial number. */
const FALSE_LEAP_DAY = 60;

/** Converts a serial date to UTC epoch seconds, rounded to the millisecond as in a spreadsheet. */
export function serialToSeconds(serial: number, system: DateSystem): number {
  const days = serial - SERIAL_OF_1970[system] + Number(system === 1900 && serial < FALSE_LEAP_DAY);
  return Math.round(days * SECONDS_PER_DAY * 1000) / 1000;
}

/**
 * Parses a serial date with five integer digits (1927 or later). A shorter number may be a year, and a longer one a
 * date such as 200131.
 */
export function parseSerial(text: string): number | undefined {
  return /^[1-9]\d{4}([.,]\d+)?$/.test(text) ? Number(text.replace(',', '.')) : undefined;
}
