import { isTyped, share, wordsOf } from './sample.js';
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

/** Detects codes such as V1, V2 and V3, or a spreadsheet's A, B and C. */
export function isCodeRow(cells: string[]): boolean {
  const codes = filledOf(cells);
  const isCode = (cell: string) =>
    /^([a-z]{1,3}|column|field)[ _.]?\d+[a-z]?(_\d+)?$/i.test(cell) || /^[A-Z]$/.test(cell);
  return codes.length > 1 && share(codes, isCode) >= 0.6;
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
  const hasStamp =
    cells.some((cell) => isTyped(cell) && !isPeriod(cell)) && wordsOf(cells[0]).length > 1 && !isTyped(cells[0]);
  return cells.some((cell) => isCaption(cell) && !cell.includes('?')) || hasStamp;
}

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

function joinLevels(levels: string[][], width: number): string[] {
  const last = levels[levels.length - 1];
  // pandas names the index in a row of its own. The cells above those names are the names of the levels.
  const isIndexRow =
    levels.length > 2 && last[0] !== '' && filledOf(last).length === last.indexOf('') && last.indexOf('') <= 3;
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
      level === 0 || !(isRuleRow(cells) || (isUnitRow(cells) && !(level === 1 && namesGaps(cells, top)))),
  );
  if (levels.length === 1) return top;
  if (isResponseRow(levels[1]) || hasGroups(top)) return joinLevels(levels, width);
  const wordCount = (cells: string[]) => wordsOf(cells.join(' ')).length / filledOf(cells).length;
  const isComplete = filledOf(levels[1]).length >= filledOf(top).length;
  const names = isComplete && (isCodeRow(top) || wordCount(top) > wordCount(levels[1])) ? levels[1] : top;
  return Array.from({ length: width }, (_, at) => names[at] || (levels.find((cells) => cells[at])?.[at] ?? ''));
}
