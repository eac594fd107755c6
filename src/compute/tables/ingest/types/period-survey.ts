// Decides whether cells such as 2024-01 and Jan-24 are months, or seasons, codes or days.
import { wordsOfName } from '../../../../shared/spelling.js';
import type { Period } from '../../values/period-text.js';
import type { Cell } from './cell.js';
import { Strays } from './sightings.js';

const MONTH_NAME = /^(?:months?|monthly|period|monat|mois|mes)$/;
const [SHORTEST_MONTH, LONGEST_MONTH] = [28, 31];
/** A run of days that touches this many months covers a whole one. */
const MANY_MONTHS = 4;

export class PeriodSurvey {
  readonly cells = new Strays();
  private seasons = 0;
  /** The two parts of the cells such as Jan-24. */
  private readonly months = new Set<number>();
  readonly shortYears = new Set<number>();

  add({ month, shortYear, likeSeason }: Period, cell: Cell, row: number): void {
    this.cells.add(cell, row);
    if (likeSeason) this.seasons++;
    if (shortYear === undefined) return;
    this.months.add(month);
    this.shortYears.add(shortYear);
  }

  /** `others` holds the column's cells that are neither periods nor dates. */
  arePeriods(name: string, others: Strays): boolean {
    // 2024-13 beside 2024-12 shows that both are weeks or serial numbers.
    if ([...others.words].some((word) => /\d/.test(word))) return false;
    if (wordsOfName(name).some((word) => MONTH_NAME.test(word)) && this.seasons === 0) return true;
    return this.seasons < this.cells.count && (this.shortYears.size === 0 || this.countYears());
  }

  /** Years form an unbroken run with several months each. Days are scattered, or run through one month after another. */
  private countYears(): boolean {
    const { months, shortYears } = this;
    const [first, last] = [Math.min(...shortYears), Math.max(...shortYears)];
    if (first === 0 || last > LONGEST_MONTH) return true;
    const likeDays = first === 1 && (last === 1 || last >= SHORTEST_MONTH);
    const isRun = last - first + 1 === shortYears.size;
    return isRun && !likeDays && (months.size > shortYears.size || months.size >= MANY_MONTHS);
  }
}
