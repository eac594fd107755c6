import { SECONDS_PER_DAY } from '../../../values/date-text.js';
import { type DateSystem, serialToSeconds } from '../../../values/serial-date.js';
import { unitOf } from '../../../values/units.js';

/**
 * The kind of value that an Excel number format implies. A number is the width to zero-pad to, as in the postal code
 * format 00000.
 */
export type CellFormat = 'plain' | 'date' | 'timestamp' | 'time' | 'duration' | number;

export interface CellStyle {
  format: CellFormat;
  /** The percent sign, currency or unit that is shown beside the number, as in `TableSource.ownUnits`. */
  unit?: string;
}

const LAST_SECOND = Date.UTC(9999, 11, 31, 23, 59, 59) / 1000;

/** Classifies one of Excel's built-in number formats. Ids 27 to 36 and 50 to 58 belong to East Asian locales. */
function builtInFormat(id: number): CellFormat {
  const within = (first: number, last: number) => id >= first && id <= last;
  if (id === 22) return 'timestamp';
  if (id === 46) return 'duration';
  if (within(18, 21) || within(32, 35) || within(45, 47)) return 'time';
  return within(14, 17) || within(27, 36) || within(50, 58) ? 'date' : 'plain';
}

function customFormat(code: string): CellFormat {
  if (/^0{2,30}$/.test(code)) return code.length;
  const unquoted = code.slice(0, 255).replace(/"[^"]*"|[\\_*]./g, '');
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return 'duration';
  const symbols = unquoted.replace(/\[[^\]]*\]|general|am\/pm/gi, '');
  if (/[#?]/.test(symbols)) return 'plain';
  if (/[hs]/i.test(symbols)) return /[dy]/i.test(symbols) ? 'timestamp' : 'time';
  return /[dmy]/i.test(symbols) ? 'date' : 'plain';
}

/** Returns a format's literal text if it is a unit, as in 0.0 "kg". In 0.0,,"m" the commas make it mean millions. */
function labelOf(code: string): string | undefined {
  const label = code
    .match(/"[^"]*"|\\./g)
    ?.join('')
    .replace(/["\\]/g, '')
    .trim();
  return label && label !== '%' && !/[0#],(?![0#])/.test(code) && unitOf(label) ? label : undefined;
}

/** A percent sign in quotes is only a label, and does not mean that the number is a fraction. */
function shownUnit(code: string): string | undefined {
  const [positive] = code.slice(0, 255).replace(/[_*]./g, '').split(';');
  if (positive.replace(/"[^"]*"|\\.|\[[^\]]*\]/g, '').includes('%')) return '%';
  const tagged = /\[\$([^\]-]+)/.exec(positive)?.[1].trim();
  return tagged ?? labelOf(positive) ?? /[A-Z]{0,2}\p{Sc}/u.exec(positive.replace(/\[[^\]]*\]|["\\]/g, ''))?.[0];
}

/** The currency of a built-in format depends on the reader's locale, so only the percent formats have a unit. */
export const builtInStyle = (id: number): CellStyle => ({
  format: builtInFormat(id),
  unit: id === 9 || id === 10 ? '%' : undefined,
});

export const customStyle = (code: string): CellStyle => ({ format: customFormat(code), unit: shownUnit(code) });

function clock(days: number): string {
  const milliseconds = Math.round(days * SECONDS_PER_DAY * 1000);
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  return hours + new Date(milliseconds % 3_600_000).toISOString().slice(13, 23).replace('.000', '');
}

/** Converts a numeric cell to spool text. A date keeps its time of day even if its number format hides it. */
export function spoolNumber(text: string, format: CellFormat, system: DateSystem): string {
  const value = Number(text);
  if (!Number.isFinite(value)) return JSON.stringify(text);
  // Numbers are rewritten in their shortest form, because Excel stores 1.1 as 1.1000000000000001.
  const numeral = /^-?\d+$/.test(text) ? text : String(value);
  if (format === 'plain' || value < 0) return numeral;
  if (typeof format === 'number') return Number.isInteger(value) ? numeral.padStart(format, '0') : numeral;
  const seconds = serialToSeconds(value, system);
  if (seconds > LAST_SECOND) return numeral;
  if (format === 'duration' || (format === 'time' && value < 1)) return `"${clock(value)}"`;
  const iso = new Date(Math.round(seconds * 1000)).toISOString();
  const isDay = format === 'date' && seconds % SECONDS_PER_DAY === 0;
  return `"${isDay ? iso.slice(0, 10) : iso.slice(0, 23).replace('.000', '')}"`;
}
