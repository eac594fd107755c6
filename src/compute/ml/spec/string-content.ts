// Recognises string columns whose cells have a structure, so that they are encoded by their parts.
import { isTimeOfDay } from '../stages/text/index.js';

export type StringContent =
  | { kind: 'time' }
  /** URLs, e-mail addresses or paths. If whole cells repeat, they are categories too. */
  | { kind: 'address'; hasHost: boolean; repeats: boolean }
  /** `isSet` is false where a whole cell may mean more than its tags, as the route NYC|LAX does. */
  | { kind: 'tags'; delimiter: string; isSet: boolean };

/** This share of the cells must be times, or addresses. */
const MIN_MATCHING_SHARE = 0.9;
/** Only this much of a cell is inspected, which bounds the time that the patterns take. */
const MAX_LENGTH = 1000;

const WITH_HOST = /^(?:[a-z][a-z\d+.-]*:\/\/|www\.|[^\s@/]+@[^\s@.]+\.|(?:[a-z\d-]+\.)+[a-z]{2,}\/)\S*$/i;
const PATH =
  /^(?:(?:\.{0,2}|~)\/|[a-z]:\\|\\\\)(?:\S.*)?$|^[^\s/\\]+(?:[/\\][^\s/\\]+)*[/\\][^\s/\\]*[a-z][^\s/\\]*\/?$/i;
const LIST = /^\[.*\]$|^\{[^:]*\}$|^\((?:['"].*)?\)$/s;

const DELIMITERS = ['|', ';', ','];
const MIN_SEVERAL_TAGS_SHARE = 0.02;
/** A clause of a sentence is longer than a tag, and seldom recurs. */
const MAX_MEAN_TAG_WORDS = 3.5;
const MIN_RECURRING_SHARE = 0.5;
/** Tags change places, whereas the parts of "Paris, France" keep theirs. */
const MIN_MOVING_SHARE = 0.3;

const shareOf = <Item>(items: readonly Item[], holds: (item: Item) => boolean): number =>
  items.filter(holds).length / items.length;

function countsOf(items: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

/** Returns a pattern for one tag, without the spaces, quotes and brackets around it. JavaScript and RE2 read it alike. */
export function tagPattern(delimiter: string): string {
  const breaks = String.raw`${delimiter}"\[\](){}`;
  return String.raw`[^${breaks}'\s](?:[^${breaks}]*[^${breaks}'\s])?`;
}

function areTimes(cells: readonly string[]): boolean {
  const times = cells.filter(isTimeOfDay);
  // Durations such as 59:30 and 1:02:03 start with different units.
  const mixesUnits =
    times.some((time) => parseInt(time) > 24) && new Set(times.map((time) => time.split(':').length)).size > 1;
  return times.length >= MIN_MATCHING_SHARE * cells.length && !mixesUnits;
}

function asAddresses(cells: readonly string[]): StringContent | undefined {
  if (shareOf(cells, (cell) => WITH_HOST.test(cell) || PATH.test(cell)) < MIN_MATCHING_SHARE) return undefined;
  // Addresses that differ only in a serial number or a random key are identifiers.
  const words = countsOf(cells.flatMap((cell) => [...new Set(cell.toLowerCase().match(/[\p{L}\p{N}]+/gu))]));
  const least = Math.max(3, cells.length / 200);
  const tellsApart = [...words].some(
    ([word, count]) => count >= least && count <= cells.length - least && /\D/.test(word),
  );
  const hasHost = shareOf(cells, (cell) => WITH_HOST.test(cell)) >= 0.5;
  return tellsApart ? { kind: 'address', hasHost, repeats: new Set(cells).size < 0.9 * cells.length } : undefined;
}

function asTags(cells: readonly string[], delimiter: string): StringContent | undefined {
  if (shareOf(cells, (cell) => cell.includes(delimiter)) < MIN_SEVERAL_TAGS_SHARE) return undefined;
  const pattern = new RegExp(tagPattern(delimiter), 'g');
  const lists = [...new Set(cells)].map((cell) => cell.toLowerCase().match(pattern) ?? []);
  const tags = lists.flat();
  const counts = countsOf(tags);
  const isBracketed = shareOf(cells, (cell) => LIST.test(cell)) >= MIN_MATCHING_SHARE;
  // Ordinary names and sentences have commas and semicolons too, so those need more evidence.
  const isMarked = delimiter === '|' || isBracketed;
  const recurring = shareOf(tags, (tag) => counts.get(tag) !== 1);
  if (!(recurring >= (isMarked ? MIN_RECURRING_SHARE / 2 : MIN_RECURRING_SHARE))) return undefined;
  if (!isMarked && tags.join(' ').split(' ').length > MAX_MEAN_TAG_WORDS * tags.length) return undefined;

  const [first, later] = [new Set(lists.map((list) => list.at(0))), new Set(lists.flatMap((list) => list.slice(1)))];
  const moves = shareOf(tags, (tag) => first.has(tag) && later.has(tag)) >= MIN_MOVING_SHARE;
  const arePairs = shareOf(lists, ({ length }) => length === 2) >= MIN_MATCHING_SHARE;
  const cellsPerTag = lists.length / counts.size;
  if (moves && !arePairs && (isMarked || cellsPerTag >= 2)) return { kind: 'tags', delimiter, isSet: true };
  const tagsHelp = arePairs ? cellsPerTag >= 2 && (moves || isMarked) : moves || isMarked;
  return tagsHelp ? { kind: 'tags', delimiter, isSet: false } : undefined;
}

/** Returns what a column holds, judged by a sample of its values, or undefined for plain categories and prose. */
export function stringContentOf(sample: readonly string[]): StringContent | undefined {
  const cells = sample.filter(Boolean).map((cell) => cell.slice(0, MAX_LENGTH));
  if (new Set(cells).size <= 2) return undefined;
  if (areTimes(cells)) return { kind: 'time' };
  return DELIMITERS.map((delimiter) => asTags(cells, delimiter)).find(Boolean) ?? asAddresses(cells);
}
