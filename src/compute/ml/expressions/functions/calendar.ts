import type { Tensor } from '../../onnx/graph.js';
import type { GraphMath } from './graph-math.js';

// The Gregorian calendar in whole numbers, which doubles hold exactly. `days` count from 1970-01-01.

const SECONDS_A_DAY = 86_400;
const DAYS_IN_400_YEARS = 146_097;
const DAYS_IN_4_YEARS = 1461;
/** From 0000-03-01 to the epoch in quarter days, plus 3. Years that start in March end on their leap day. */
const EPOCH_QUARTER_DAYS = 4 * 719_468 + 3;
/** March to July have this many days, and so do August to December. */
const DAYS_IN_5_MONTHS = 153;
const DAYS_FROM_YEAR_1 = 719_162;

export interface CivilDate<Part> {
  year: Part;
  month: Part;
  day: Part;
}

export const floorDiv = (x: number, divisor: number): number => Math.floor(x / divisor);
export const floorMod = (x: number, divisor: number): number => x - floorDiv(x, divisor) * divisor;

export const daysOf = (moment: number): number => floorDiv(Math.floor(moment), SECONDS_A_DAY);
export const addDaysOf = (g: GraphMath, moment: Tensor): Tensor => g.floorDiv(g.floor(moment), SECONDS_A_DAY);

export function civilDate(days: number): CivilDate<number> {
  const sinceOrigin = days * 4 + EPOCH_QUARTER_DAYS;
  const inCentury = floorDiv(floorMod(sinceOrigin, DAYS_IN_400_YEARS), 4) * 4 + 3;
  const inYear = floorDiv(floorMod(inCentury, DAYS_IN_4_YEARS), 4) * 5 + 2;
  const sinceMarch = floorDiv(inYear, DAYS_IN_5_MONTHS);
  const marchYear = floorDiv(sinceOrigin, DAYS_IN_400_YEARS) * 100 + floorDiv(inCentury, DAYS_IN_4_YEARS);
  return {
    year: marchYear + floorDiv(sinceMarch, 10),
    month: floorMod(sinceMarch + 2, 12) + 1,
    day: floorDiv(floorMod(inYear, DAYS_IN_5_MONTHS), 5) + 1,
  };
}

/** Adds the calendar fields lazily, so the graph holds only those that are used. */
export function addCivilDate(g: GraphMath, days: Tensor): CivilDate<() => Tensor> {
  const sinceOrigin = g.add(g.mul(days, 4), EPOCH_QUARTER_DAYS);
  const inCentury = g.add(g.mul(g.floorDiv(g.floorMod(sinceOrigin, DAYS_IN_400_YEARS), 4), 4), 3);
  const inYear = g.add(g.mul(g.floorDiv(g.floorMod(inCentury, DAYS_IN_4_YEARS), 4), 5), 2);
  const sinceMarch = g.floorDiv(inYear, DAYS_IN_5_MONTHS);
  const marchYear = (): Tensor =>
    g.add(g.mul(g.floorDiv(sinceOrigin, DAYS_IN_400_YEARS), 100), g.floorDiv(inCentury, DAYS_IN_4_YEARS));
  return {
    year: () => g.add(marchYear(), g.floorDiv(sinceMarch, 10)),
    month: () => g.add(g.floorMod(g.add(sinceMarch, 2), 12), 1),
    day: () => g.add(g.floorDiv(g.floorMod(inYear, DAYS_IN_5_MONTHS), 5), 1),
  };
}

export function daysSinceNewYear(days: number): number {
  const years = civilDate(days).year - 1;
  const leapDays = floorDiv(years, 4) - floorDiv(years, 100) + floorDiv(years, 400);
  return days + DAYS_FROM_YEAR_1 - (years * 365 + leapDays);
}

export function addDaysSinceNewYear(g: GraphMath, days: Tensor): Tensor {
  const years = g.sub(addCivilDate(g, days).year(), 1);
  const leapDays = g.add(g.sub(g.floorDiv(years, 4), g.floorDiv(years, 100)), g.floorDiv(years, 400));
  return g.sub(g.add(days, DAYS_FROM_YEAR_1), g.add(g.mul(years, 365), leapDays));
}
