import { weighHeader } from './header.js';
import { columnKinds, isTyped, type Sample, type SampleRow, share, valuesAt } from './sample.js';

/** The most lines above and below a space-separated table that may have another width. */
const MAX_OTHER_LINES = 3;
/** These nouns end the name of a single column, as in "street address" or "product name". */
const HEAD_NOUN = /^(address|name|title|description|text|number|no\.?|code|model|version|type|line|id|label)$/i;

/** Returns whether a line holds several quoted names with spaces between them, as R's `write.table` writes them. */
export const hasQuotedNames = (line: string): boolean => /^"[^"]*"( +"[^"]*")+$/.test(line);

/** Returns whether the header is more likely the name of one column of values such as "12 Main" or "Pixel 7". */
function isPhrase([{ cells }, ...body]: SampleRow[]): boolean {
  const last = cells[cells.length - 1];
  const isSentenceCase = /^\p{Lu}\p{Ll}+( \p{Ll}+)+$/u.test(cells.join(' '));
  const namesNumbers = HEAD_NOUN.test(last) && valuesAt(body, cells.length - 1).every(isTyped);
  return isSentenceCase || /^address$/i.test(last) || (cells.length === 2 && namesNumbers);
}

/**
 * Returns whether spaces separate columns, and not the words of names or sentences. The rows must have one width, and
 * show columns by their numbers, quotes or alignment. `lines` holds the text of the sample's rows.
 */
export function isSpaceSeparated({ rows, width }: Sample, lines: string[]): boolean {
  const first = rows.findIndex(({ cells }) => cells.length === width);
  const end = rows.findLastIndex(({ cells }) => cells.length === width) + 1;
  if (width === 1 || rows.slice(first, end).some(({ cells }) => cells.length !== width)) return false;
  if (hasQuotedNames(lines[0]) && first <= 1) return true;
  // The header may lack a name for a first column of row names.
  const lacksName = first === 1 && rows[0].cells.length === width - 1 && width > 2;
  const others = rows.length - end + (lacksName ? 0 : first);
  if (others > Math.min(MAX_OTHER_LINES, (end - first) / 3)) return false;
  const table = rows.slice(first, end);
  const body = lacksName ? table : table.slice(1);
  const typedShare = share(
    body.flatMap(({ cells }) => cells),
    isTyped,
  );
  if (typedShare > 0.7 && others === 0) return true;
  if (body.length < 2) return false;
  const hasQuotedFields = share(lines, (line) => /^"[^"]*" +\S|\S +"[^"]*"( |$)/.test(line)) === 1;
  if (share(lines, (line) => /\S {2,}\S/.test(line)) > 0.6) return true;
  const typedColumns = columnKinds(body, width).filter((kind) => kind === 'typed').length;
  if (typedColumns === 0 && width < 3) return false;
  if (weighHeader(table) === 'header') return !isPhrase(table);
  // Without a header, a word that every line has in the same place belongs to a sentence, as in "Page 1 of 9".
  const hasFixedWord = body[0].cells.some(
    (cell, at) => !isTyped(cell) && body.every(({ cells }) => cells[at] === cell),
  );
  return (typedColumns > 1 || hasQuotedFields) && typedColumns >= width / 3 && !hasFixedWord;
}
