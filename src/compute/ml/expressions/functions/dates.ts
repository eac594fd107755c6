import type { Tensor } from '../../onnx/graph.js';
import type { GraphMath } from './graph-math.js';
import {
  addCivilDate,
  addDaysOf,
  addDaysSinceNewYear,
  civilDate,
  daysOf,
  daysSinceNewYear,
  floorDiv,
  floorMod,
} from './calendar.js';
import { type Definition, type Definitions, takes } from './definition.js';

function part(evaluate: (moment: number) => number, graph: Definition['graph'], ...aliases: string[]): Definition {
  return { aliases, signature: takes(['moment']), evaluate, graph, staysFinite: true };
}

/** How many whole units of `seconds` have passed, in a cycle of `count`. */
function clockPart(seconds: number, count: number): Definition {
  return part(
    (t) => floorDiv(floorMod(Math.floor(t), seconds * count), seconds),
    (g, t) => g.floorDiv(g.floorMod(g.floor(t), seconds * count), seconds),
  );
}

/** An ISO week runs from Monday and belongs to the year of its Thursday. The epoch was a Thursday. */
function weekOfYear(moment: number): number {
  const thursday = floorDiv(daysOf(moment) + 3, 7) * 7;
  return floorDiv(daysSinceNewYear(thursday), 7) + 1;
}

function addWeekOfYear(g: GraphMath, moment: Tensor): Tensor {
  const thursday = g.mul(g.floorDiv(g.add(addDaysOf(g, moment), 3), 7), 7);
  return g.add(g.floorDiv(addDaysSinceNewYear(g, thursday), 7), 1);
}

export const DATES: Definitions = {
  year: part(
    (t) => civilDate(daysOf(t)).year,
    (g, t) => addCivilDate(g, addDaysOf(g, t)).year(),
  ),
  quarter: part(
    (t) => floorDiv(civilDate(daysOf(t)).month + 2, 3),
    (g, t) => g.floorDiv(g.add(addCivilDate(g, addDaysOf(g, t)).month(), 2), 3),
  ),
  month: part(
    (t) => civilDate(daysOf(t)).month,
    (g, t) => addCivilDate(g, addDaysOf(g, t)).month(),
  ),
  day: part(
    (t) => civilDate(daysOf(t)).day,
    (g, t) => addCivilDate(g, addDaysOf(g, t)).day(),
    'dayofmonth',
  ),
  dayofweek: part(
    (t) => floorMod(daysOf(t) + 4, 7) + 1,
    (g, t) => g.add(g.floorMod(g.add(addDaysOf(g, t), 4), 7), 1),
  ),
  dayofyear: part(
    (t) => daysSinceNewYear(daysOf(t)) + 1,
    (g, t) => g.add(addDaysSinceNewYear(g, addDaysOf(g, t)), 1),
  ),
  weekofyear: part(weekOfYear, addWeekOfYear),
  hour: clockPart(3600, 24),
  minute: clockPart(60, 60),
  second: clockPart(1, 60),
  unix_timestamp: part(Math.floor, (g, t) => g.floor(t)),
  datediff: {
    signature: takes(['moment', 'moment']),
    evaluate: (end, start) => daysOf(end) - daysOf(start),
    graph: (g, end, start) => g.sub(addDaysOf(g, end), addDaysOf(g, start)),
    staysFinite: true,
  },
};
