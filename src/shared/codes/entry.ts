/** One sentence on what a code means and what to do. A plain string marks a code whose messages may quote cells. */
export type CodeEntry = string | { meaning: string; isCellFree: true };

export type CodeSections = Record<string, Record<string, CodeEntry>>;

/**
 * Marks a code whose messages hold only column names, counts, settings and the request's own words.
 * Such messages are not redacted for a caller who may not read the data.
 */
export const cellFree = (meaning: string): CodeEntry => ({ meaning, isCellFree: true });

export const meaningOf = (entry: CodeEntry): string => (typeof entry === 'string' ? entry : entry.meaning);
