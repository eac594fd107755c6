import { isText, isValue, type SampleRow, wordsOf } from '../layout/sample.js';
import { type Amount, amountOf, type ColumnSum, type ColumnSums, MARKS } from './column-sums.js';

const TOTAL_WORDS =
  `(sub-?|sous-)?tota(l[es]?|ux|al|les|lt)|sum(m[ae]|a)?|somm[ae]|soma|(ins)?gesamt(summe|ergebnis)?|zwischensumme
|zusammen|overall|razem|ogółem|celkem|összesen|yhteensä|toplam|jumlah|i alt|итого|всего|σύνολο|[合总總小][计計]|합계`.replaceAll(
    '\n',
    '',
  );
const HAS_TOTAL_WORD = new RegExp(`(^|\\P{L})(${TOTAL_WORDS})($|\\P{L})`, 'iu');
const IS_TOTAL_WORD = new RegExp(`^(grand )?(${TOTAL_WORDS})( general| général)? ?:?$`, 'iu');
const STATISTIC =
  /^(average|avg\.?|mean|median|min(imum)?|max(imum)?|count|n|std\.? ?(dev)?|sd|%|share|mittelwert|durchschnitt|moyenne|promedio):?$/i;
const ALL = /^(all|alle|tous|toutes|ensemble|todos|todas|tutti)\b/i;
const MAX_LABEL_WORDS = 5;
/** The evidence that a total needs if its label is odd, if it has a gap elsewhere, and if it looks like any row. */
const NEEDED_BITS = { odd: 4, gap: 7, ordinary: 12 };

/** Returns whether some cell is a label such as "Total" or "North subtotal". */
export const mentionsTotal = (cells: string[]): boolean =>
  cells.some((cell) => HAS_TOTAL_WORD.test(cell) && wordsOf(cell).length <= MAX_LABEL_WORDS);

export const isLabelledTotal = (cells: string[]): boolean => IS_TOTAL_WORD.test(cells.find(Boolean) ?? '');
export const isStatistic = (cells: string[]): boolean => STATISTIC.test(cells.find(Boolean) ?? '');

/**
 * How a number relates to its column. `bits` is the evidence for a total: about minus log2 of the chance that an
 * ordinary row would match so well. A `copy` equals the column's only number.
 */
interface Match {
  kind: 'sum' | 'copy' | 'mean' | 'other';
  bits: number;
}

const [WITHIN_RANGE_BITS, OUT_OF_RANGE_BITS, MAX_SIZE_BITS] = [-2, -5, 24];

function match({ value, decimals }: Amount, column: ColumnSum): Match {
  const { sum, count, nonZero, magnitude, min, max } = column;
  const error = Math.abs(value - sum);
  const isExact = error <= magnitude * 1e-12;
  if (isExact && (nonZero < 2 || value === 0)) return { kind: value === 0 ? 'mean' : 'copy', bits: 0 };
  // Rounding errors add up like a random walk. Three of its standard deviations are 0.87 * sqrt(count) units.
  const rounding = 0.5 * 10 ** -decimals + Math.min(count / 2, 0.87 * Math.sqrt(count)) * 10 ** -column.decimals;
  if (nonZero > 1 && (isExact || (error <= rounding && Math.abs(value) > 40 * rounding))) {
    const precision = Math.log2(Math.abs(value) / (isExact ? column.step : 2 * rounding));
    // An ordinary row is rarely several times the size of every other row.
    const size = 2 * (Math.abs(sum) / Math.max(max, -min) - 1);
    return { kind: 'sum', bits: precision + Math.min(Math.max(0, size), MAX_SIZE_BITS) };
  }
  if (Math.abs(value - sum / count) <= 0.51 * 10 ** -decimals) return { kind: 'mean', bits: 0 };
  return { kind: 'other', bits: value >= min && value <= max ? WITHIN_RANGE_BITS : OUT_OF_RANGE_BITS };
}

function matchRow(cells: string[], { columns }: ColumnSums): Match[] {
  return columns.flatMap((sums, field) => {
    const matches = MARKS.flatMap((mark, at) => {
      const amount = amountOf(cells.at(field) ?? '', mark);
      return amount && sums[at].count > 0 ? [match(amount, sums[at])] : [];
    });
    return matches.sort((a, b) => b.bits - a.bits).slice(0, 1);
  });
}

/** Returns whether a row starts with "All", lacks the first cell that the others have, or has a word for a number. */
function startsOddly([first]: string[], { filled, columns, rowCount }: ColumnSums): boolean {
  if (ALL.test(first)) return true;
  return filled[0] === rowCount && (!isValue(first) || (columns[0][0].count === rowCount && isText(first)));
}

function lacksText(cells: string[], { filled, columns, rowCount }: ColumnSums): boolean {
  return columns.some(([column], field) => column.count === 0 && filled[field] === rowCount && !cells[field]);
}

/** Returns whether a row is provably the total of the summed rows. The less its label says, the more its numbers must. */
export function isTotal(cells: string[], sums: ColumnSums): boolean {
  const matches = matchRow(cells, sums);
  const count = (kind: Match['kind']) => matches.filter((found) => found.kind === kind).length;
  const bits = matches.reduce((total, found) => total + found.bits, 0);
  if (count('sum') === 0) return false;
  if (isLabelledTotal(cells)) return count('sum') >= count('other') || bits >= 0;
  if (mentionsTotal(cells)) return bits >= NEEDED_BITS.odd;
  if (startsOddly(cells, sums)) return bits >= (sums.rowCount > 2 ? NEEDED_BITS.odd : NEEDED_BITS.ordinary);
  if (sums.rowCount < 3) return false;
  if (lacksText(cells, sums)) return bits >= NEEDED_BITS.gap;
  return (count('sum') > 1 || sums.rowCount > 4) && bits >= NEEDED_BITS.ordinary;
}

/** Returns whether a labelled row adds up a group of rows, which may be a single one. */
export function isSubtotal(cells: string[], sums: ColumnSums): boolean {
  const kinds = matchRow(cells, sums).map(({ kind }) => kind);
  return (
    (kinds.includes('sum') || kinds.includes('copy')) &&
    kinds.filter((kind) => kind === 'other').length <= kinds.length / 2
  );
}

export function isAverage(cells: string[], sums: ColumnSums): boolean {
  const matches = matchRow(cells, sums);
  return (
    /^(av|mean|mit|dur|moy|pro)/i.test(cells.find(Boolean) ?? '') &&
    sums.rowCount > 1 &&
    matches.length > 0 &&
    matches.every(({ kind }) => kind === 'mean')
  );
}

/** Returns whether a row stands out from its neighbours enough to be worth summing the file for. */
export function mayBeTotal(cells: string[], neighbours: SampleRow[]): boolean {
  if (neighbours.length < 2) return false;
  if (mentionsTotal(cells) && !neighbours.every((row) => mentionsTotal(row.cells))) return true;
  if (!isValue(cells[0]) && neighbours.every((row) => isValue(row.cells[0]))) return true;
  const size = (cell: string | undefined, mark: '.' | ',') => Math.abs(amountOf(cell ?? '', mark)?.value ?? 0);
  const numbers = [...cells.keys()].filter((field) => size(cells[field], '.') > 0);
  const outweighs = (field: number, mark: '.' | ',') => {
    const own = size(cells[field], mark);
    let [sum, addends] = [0, 0];
    for (const row of neighbours) {
      const value = amountOf(row.cells.at(field) ?? '', mark)?.value ?? 0;
      if (Math.abs(value) >= own) return false;
      sum += value;
      if (value !== 0) addends++;
    }
    return addends > 1 && own >= 0.9 * Math.abs(sum);
  };
  return numbers.filter((field) => MARKS.some((mark) => outweighs(field, mark))).length > numbers.length / 5;
}
