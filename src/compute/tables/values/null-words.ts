/**
 * These words mean missing in a category or text column. They are case-sensitive, because Na is sodium and Nan is a
 * name.
 */
export const STRING_NULL_WORDS: readonly string[] = 'NA N/A n/a #N/A <NA> null Null NULL NaN nan ? \\N'.split(' ');

const WORDS = String.raw`na|n/a|n\.a\.?|#n/a|#na|<na>|\(?null\)?|[+-]?nan|nat|none|nil|missing|\\n|\?|\.|--?|[–—]`;
/** Statistics offices write these for a figure that is unknown or withheld. Eurostat may add a flag, as in ": c". */
const MARKS = String.raw`\.{2,4}|…|:(?: ?[bcdenpuz]{1,2})?|-{3}|\[(?:[cuwxz]|low)\]|\((?:[dsx]|na)\)`;
/** Excel's errors in English, German, French, Spanish, Italian, Dutch, Portuguese, Nordic, Polish and Russian. */
const ERROR_NAMES = `
  DIV/0 VALUE REF NAME NUM NULL SPILL CALC FIELD BLOCKED CONNECT BUSY UNKNOWN ERROR WERT BEZUG ZAHL ÜBERLAUF VALEUR NOM NOMBRE NUL
  VALOR NULO VALORE RIF NOME NULLO DEEL/0 WAARDE VERW NAAM GETAL LEEG NÚM DIVISION/0 VÄRDEFEL REFERENS NAMN OGILTIGT SAKNAS VÆRDI
  VERDI NAVN JAKO/0 ARVO PUUTTUU DZIEL/0 ARG ADR NAZWA LICZBA ДЕЛ/0 ЗНАЧ ССЫЛКА ИМЯ ЧИСЛО ПУСТО`;
const ERRORS = String.raw`#[¡¿]?(?:${ERROR_NAMES.trim().split(/\s+/).join('|')})[!?]|#(?:NV|N/[DB]|I/T|Н/Д|GETTING_DATA)|Err:\d{3}`;

const whole = (pattern: string) => new RegExp(`^(?:${pattern})$`, 'i');
const [NULL_WORD, MARK, ERROR] = [`${WORDS}|${MARKS}|${ERRORS}`, MARKS, ERRORS].map(whole);
const INFINITY = /^[+\-−]?(?:inf|infinity|∞)$/i;

/**
 * Returns whether the text means missing in a number, boolean or date column. More words qualify than in a string
 * column.
 */
export function isNullWord(text: string): boolean {
  return NULL_WORD.test(text);
}

export const isMissingMark = (text: string): boolean => MARK.test(text);
export const isErrorValue = (text: string): boolean => ERROR.test(text);

export function isInfinity(text: string): boolean {
  return INFINITY.test(text);
}
