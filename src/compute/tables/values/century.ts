// Each file picks the century of its own two-digit years, and a model must get them in the one that it was trained on.
import type { Reading } from '../table-schema.js';
import { CENTURY_PIVOT } from './date-text.js';

type Century = Pick<Reading, 'shortYears' | 'lastYear'>;

const lastYearOf = ({ lastYear }: Century): number => lastYear ?? 1999 + CENTURY_PIVOT;

/** Returns what moves a dataset's years into the training file's hundred years, or undefined if none has to move. */
export function yearMover(given: Century, trained: Century): ((year: number) => number) | undefined {
  const [own, wanted] = [lastYearOf(given), lastYearOf(trained)];
  if (!given.shortYears || own === wanted || !(trained.shortYears ?? trained.lastYear)) return undefined;
  return (year) => {
    const hadFourDigits = year > own || year <= own - 100;
    if (hadFourDigits) return year;
    return year > wanted ? year - 100 : year <= wanted - 100 ? year + 100 : year;
  };
}

/** Release 0.1.0 read every 50 as 2050 and kept no record of it, so its models look like those of four-digit years. */
export function centuryMayDiffer(given: Century, trained: Century): boolean {
  return Boolean(given.shortYears && given.lastYear && !trained.shortYears && !trained.lastYear);
}

/** Applies a `yearMover` to epoch seconds. */
export function withYear(seconds: number, move: (year: number) => number): number {
  const date = new Date(seconds * 1000);
  const before = date.getTime();
  return seconds + (date.setUTCFullYear(move(date.getUTCFullYear())) - before) / 1000;
}
