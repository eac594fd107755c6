import { RE2JS } from 're2js';

/** Code points as inclusive ranges in ascending order. */
export type CharacterSet = readonly (readonly [first: number, last: number])[];

/** No text holds a lone surrogate by the time that it is matched. */
const ABSENT = 0xd800;
const LAST_CASED = 0x1ffff;

const runesOf = (program: RE2JS): number[][] =>
  (program.re2().prog as { inst: { runes: number[] }[] }).inst
    .map(({ runes }) => runes)
    .filter(({ length }) => length > 0);

/** What a one-character pattern matches. Joined with a second character it compiles to one class, with its cases spelled out. */
export function characterSetOf(atom: string): CharacterSet {
  const [runes] = runesOf(RE2JS.compile(`${atom}|${escapeCodePoint(ABSENT)}`));
  const ranges: [number, number][] = [];
  for (let at = 0; at < runes.length; at += 2) ranges.push([runes[at], runes.at(at + 1) ?? runes[at]]);
  return ranges.length === 1 ? ranges : ranges.filter(([first, last]) => first !== ABSENT || last !== ABSENT);
}

/** The ranges in a compiled pattern, with repetitions unrolled: a measure of the memory that RE2 needs for it. */
export function rangeCountOf(program: RE2JS): number {
  return runesOf(program).reduce((sum, runes) => sum + Math.ceil(runes.length / 2), 0);
}

export function escapeCodePoint(codePoint: number): string {
  return `\\x{${codePoint.toString(16)}}`;
}

export function spellSet(set: CharacterSet): string {
  const spell = ([first, last]: CharacterSet[number]) =>
    escapeCodePoint(first) + (last > first ? `-${escapeCodePoint(last)}` : '');
  return `[${set.map(spell).join('')}]`;
}

export function setHas(set: CharacterSet, character: string): boolean {
  const codePoint = character.codePointAt(0)!;
  return set.some(([first, last]) => first <= codePoint && codePoint <= last);
}

let lowerCases: Map<string, string> | undefined;

/** Every character that lower-casing turns into one other character, with that character. */
export function lowerCaseTable(): ReadonlyMap<string, string> {
  if (lowerCases) return lowerCases;
  lowerCases = new Map();
  for (let codePoint = 0; codePoint <= LAST_CASED; codePoint++) {
    const character = String.fromCodePoint(codePoint);
    const lower = character.toLowerCase();
    if (lower !== character && lower.length === character.length) lowerCases.set(character, lower);
  }
  return lowerCases;
}
