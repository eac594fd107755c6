import { isTyped, isValue, share, wordsOf } from './sample.js';
import { isUnitRow } from './unit-row.js';

const RESPONSE = /^(Open-Ended )?Response$/;
const filledOf = (cells: string[]) => cells.filter(Boolean);

/** Detects the last header row of a Qualtrics export. */
export const isImportRow = (cells: string[]): boolean => share(cells, (cell) => /^\{["']ImportId["']/.test(cell)) > 0.5;

/** Detects the second header row of a SurveyMonkey export. */
export const isResponseRow = (cells: string[]): boolean => cells[0] === '' && cells.some((cell) => RESPONSE.test(cell));

/** Detects the dashes that database clients print below the names. */
export const isRuleRow = (cells: string[]): boolean =>
  share(filledOf(cells), (cell) => /^:?[-=]{2}[-=+]*:?$/.test(cell)) === 1 && cells.some((cell) => cell.length > 2);

/** Detects codes such as V1, V2 and V3, a spreadsheet's A, B and C, or the columns' numbers. */
export function isCodeRow(cells: string[]): boolean {
  const codes = filledOf(cells);
  const isCode = (cell: string) =>
    /^([a-z]{1,3}|column|field)[ _.]?\d+[a-z]?(_\d+)?$/i.test(cell) || /^[A-Z]([A-Z_]*\d[A-Z_\d]*)?$/.test(cell);
  const counts = codes.length > 2 && codes.every((cell, at) => cell === String(at + Number(codes[0] === '1')));
  return counts || (codes.length > 1 && share(codes, isCode) >= 0.6);
}

export const isPeriod = (cell: string): boolean => /^(19|20)\d\d$/.test(cell);

/** Returns whether some name spans several columns, because it is repeated or blank cells follow it. */
export function hasGroups(cells: string[]): boolean {
  return cells.some((cell, at) => at > 0 && cells[at - 1] !== '' && (cell === '' || cell === cells[at - 1]));
}

/** Detects a title that fills several cells, such as "Sales report", "Printed:" and a date. */
export function isTitleRow(cells: string[]): boolean {
  const isCaption = (cell: string) =>
    /:( |$)|\b(report|export(ed)?|generated|printed|as of|page \d|table \d)/i.test(cell);
  const startsWithPhrase = wordsOf(cells.at(0) ?? '').length > 1 && !isTyped(cells[0]);
  const hasStamp = cells.filter(isTyped).length === 1;
  // A group of columns would reach beyond its name, but a title's last part often stands at the right edge.
  const isAtBothEdges = cells[1] === '' && filledOf(cells).length === 2 && cells[cells.length - 1] !== '';
  const hasCaption = cells.some(
    (cell, at) => isCaption(cell) && !cell.includes('?') && (at === 0 || cells.includes('')),
  );
  return hasCaption || (startsWithPhrase && (hasStamp || isAtBothEdges));
}

/** Returns the number of columns up to the last in which any of the rows has something. */
export const usedWidth = (rows: string[][]): number =>
  Math.max(1, ...rows.map((cells) => cells.findLastIndex(Boolean) + 1));

/** Gives each blank cell the group name to its left, as far as the group above reaches and a name below needs one. */
function spreadGroups(levels: string[][], width: number): string[][] {
  const spread = levels.map((cells) => Array.from({ length: width }, (_, at) => cells.at(at) ?? ''));
  spread.slice(0, -1).forEach((cells, level) => {
    const hasNameBelow = (at: number) => levels.slice(level + 1).some((below) => below[at] && below[at] !== cells[at]);
    for (let at = 1; at < width; at++) {
      const sameParent = spread.slice(0, level).every((parent) => parent[at] === parent[at - 1]);
      if (cells[at] === '' && sameParent && hasNameBelow(at) && hasNameBelow(at - 1)) cells[at] = cells[at - 1];
    }
  });
  return spread;
}

/** pandas names the index in a row of its own. The cells above those names are the names of the levels. */
function namesIndex(cells: string[], level: number): boolean {
  const count = cells.indexOf('');
  return level > 1 && count > 0 && count <= 3 && filledOf(cells).length === count;
}

function joinLevels(levels: string[][], width: number): string[] {
  const last = levels[levels.length - 1];
  const isIndexRow = namesIndex(last, levels.length - 1);
  const spread = spreadGroups(isIndexRow ? levels.slice(0, -1) : levels, width);
  return Array.from({ length: width }, (_, at) => {
    if (isIndexRow && last[at]) return last[at];
    const parts = spread.map((cells) => cells[at]).filter((part) => !/^Unnamed: \d+_level/.test(part));
    return [...new Set(filledOf(parts))].filter((part, level) => level === 0 || !RESPONSE.test(part)).join(' ');
  });
}

/**
 * Makes one name for each column from the rows of a header. Group names are joined with the names below them. Units,
 * codes and descriptions are left out, so that a file has the same names with and without them.
 */
export function mergeHeader(rows: string[][]): string[] {
  const [top] = rows;
  if (rows.length === 1 || rows.some(isImportRow)) return top;
  const width = Math.max(...rows.map((cells) => cells.length));
  const namesGaps = (cells: string[], above: string[]) => cells.some((cell, at) => at > 0 && cell && !above[at]);
  const levels = rows.filter(
    (cells, level) =>
      level === 0 ||
      namesIndex(cells, level) ||
      !(isRuleRow(cells) || !cells.some(isValue) || (isUnitRow(cells) && !(level === 1 && namesGaps(cells, top)))),
  );
  if (levels.length === 1) return top;
  if (isResponseRow(levels[1]) || hasGroups(top.slice(0, usedWidth(rows)))) return joinLevels(levels, width);
  const wordCount = (cells: string[]) => wordsOf(cells.join(' ')).length / filledOf(cells).length;
  const isComplete = filledOf(levels[1]).length >= filledOf(top).length;
  const names = isComplete && (isCodeRow(top) || wordCount(top) > wordCount(levels[1])) ? levels[1] : top;
  return Array.from({ length: width }, (_, at) => names[at] || (levels.find((cells) => cells[at])?.[at] ?? ''));
}
