const PROSE_WORDS = 5;
const PHRASE_WORDS = 3;
/** This estimates the word count for scripts that are written without spaces. */
export const CHARACTERS_PER_WORD = 12;

/** Tells free text from a category. Categories repeat, whereas text is mostly unique or has many distinct sentences. */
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
