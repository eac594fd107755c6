import { isData, weighHeader } from './header.js';
import { isTyped, type Sample, type SampleRow, share } from './sample.js';

const isWhole = (cell: string) => /^-?\d+$/.test(cell);

/** Returns whether unquoted commas within values, as in 1,5 or 1,200 or "Smith, Ann", may make the rows wider. */
function maySplitValues(body: SampleRow[]): boolean {
  const hasPoints = body.some(({ cells }) => cells.some((cell) => /^-?\d*\.\d+$/.test(cell)));
  const fraction = hasPoints ? /^\d{3}(\.\d+)?$/ : /^\d+$/;
  const splitsNumber = (at: number) => body.every(({ cells }) => isWhole(cells[at - 1]) && fraction.test(cells[at]));
  const isName = (cell: string) => /^\p{Lu}[\p{L} .'-]+$/u.test(cell);
  const splitsName = body.every(({ cells }) => isName(cells[0]) && isName(cells[1]));
  return splitsName || body[0].cells.some((_, at) => at > 0 && splitsNumber(at));
}

/**
 * Returns whether the row at `start` is a header that lacks a name for the first column, which is how R writes row
 * names. They are all different, and either text or row numbers.
 */
export function hasRowNames({ rows, delimiter }: Sample, start: number): boolean {
  const header = rows[start].cells;
  const below = rows.slice(start + 1);
  const body = below.filter(({ cells }) => cells.length === header.length + 1);
  if (body.length <= below.length * 0.7 || header.length === 0 || header.some((name) => !name || isTyped(name)))
    return false;
  const names = body.map(({ cells }) => cells[0]);
  if (new Set(names).size < names.length || names.includes('') || body.every(({ cells }) => !cells.at(-1)))
    return false;
  if (below[0] !== body[0] || below[0].afterBlank) return false;
  const isQuoted = rows[start].startsQuoted && body.every(({ startsQuoted }) => startsQuoted);
  const counts =
    body.length > 1 && names.every((name, at) => name === String(Number(names[0]) + at)) && Number(names[0]) <= 1;
  // Otherwise the shorter row may be a title above the header.
  const evidence = weighHeader(body);
  if (!counts && !isData(evidence) && !(isQuoted && names.every(isWhole))) return false;
  if (isQuoted && (delimiter !== ',' || body.length > 1)) return true;
  if (body.length < 2 || (delimiter === ',' && maySplitValues(body))) return false;
  return counts || (header.length > 1 && (share(names, isTyped) === 0 || (body.length > 4 && names.every(isWhole))));
}
