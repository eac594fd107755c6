/**
 * These words mean missing in a category or text column. They are case-sensitive, because Na is sodium and Nan is a
 * name.
 */
export const STRING_NULL_WORDS: readonly string[] = 'NA N/A n/a #N/A <NA> null Null NULL NaN nan ? \\N'.split(' ');

const NULL_WORD = /^(?:na|n\/a|n\.a\.?|#n\/a|#na|<na>|\(?null\)?|[+-]?nan|nat|none|nil|missing|\\n|\?|\.|--?|[–—])$/i;
const INFINITY = /^[+\-−]?(?:inf|infinity|∞)$/i;

/**
 * Returns whether the text means missing in a number, boolean or date column. More words qualify than in a string
 * column.
 */
export function isNullWord(text: string): boolean {
  return NULL_WORD.test(text);
}

export function isInfinity(text: string): boolean {
  return INFINITY.test(text);
}
