const PROSE_WORDS = 5;
const PHRASE_WORDS = 3;
/** Stands in for words in scripts without spaces. */
export const CHARACTERS_PER_WORD = 12;

/** A category's values come from a set and so repeat. Text is mostly unique, or is many different sentences. */
export function looksLikeText({
  distinct,
  present,
  meanWords,
}: {
  distinct: number;
  present: number;
  meanWords: number;
}): boolean {
  if (distinct > present / 2 && (meanWords >= PHRASE_WORDS || distinct > 100)) return true;
  return meanWords >= PROSE_WORDS && distinct > 50;
}
