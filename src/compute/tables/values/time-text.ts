// Reads the time of day and the zone that follow a date.

export interface Time {
  /** The time after midnight UTC, or NaN if the text is no time. */
  microseconds: number;
  offset: number;
  /** The zone's abbreviation, if it has several meanings. */
  guessedZone?: string;
}

/** The abbreviations of each offset from UTC, in hours. */
const ZONES_BY_OFFSET: [hours: number, names: string][] = [
  [-10, 'HST'],
  [-9, 'AKST'],
  [-8, 'PST AKDT'],
  [-7, 'MST PDT'],
  [-6, 'CST MDT'],
  [-5, 'EST CDT'],
  [-4, 'AST EDT'],
  [-3.5, 'NST'],
  [-3, 'ADT ART BRT'],
  [-2.5, 'NDT'],
  [0, 'Z UT UTC GMT WET'],
  [1, 'BST CET MEZ WAT WEST'],
  [2, 'CAT CEST EET MESZ SAST'],
  [3, 'EAT EEST IDT MSK TRT'],
  [4, 'GST'],
  [5, 'PKT'],
  [5.5, 'IST'],
  [5.75, 'NPT'],
  [7, 'ICT WIB'],
  [8, 'AWST HKT MYT PHT SGT WITA'],
  [9, 'JST KST WIT'],
  [9.5, 'ACST'],
  [10, 'AEST'],
  [10.5, 'ACDT'],
  [11, 'AEDT'],
  [12, 'NZST'],
  [13, 'NZDT'],
];
const ZONES = new Map(
  ZONES_BY_OFFSET.flatMap(([hours, names]) => names.split(' ').map((name) => [name, hours * 3600] as const)),
);

/** The meaning that was chosen for each abbreviation with several in wide use. */
export const GUESSED_ZONES: Partial<Record<string, string>> = {
  AST: 'Atlantic time (-04:00), not Arabia',
  BST: 'British Summer Time (+01:00), not Bangladesh',
  CST: 'US Central time (-06:00), not China or Cuba',
  GST: 'Gulf time (+04:00), not Guam or South Georgia',
  IST: 'India (+05:30), not Ireland or Israel',
};

const CLOCK =
  /^(?:T|,?\s+(?:at |- )?|:)(\d\d?)(?:[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)?|(?=\s?[ap]\.?m))(?:\s?([ap])\.?m\.?)?\s*(.*)$/i;
/** A name after an offset only repeats it, as in "GMT+0100 (CET)", "-0700 MST" and "+01:00[Europe/Paris]". */
const OFFSET =
  /^(?:(?:Z|UTC|GMT) ?([+-])(\d\d?)|([+-])(\d\d))(?::?([0-5]\d))?(?: ?\([^()]+\)| [a-z]{3,5}|\[[\w/+-]+\])?$/i;

const MIDNIGHT: Time = { microseconds: 0, offset: 0 };
const NO_TIME: Time = { microseconds: NaN, offset: 0 };

/** Returns the seconds by which a zone is ahead of UTC, or NaN if the text is no zone. */
function offsetOf(zone: string): number {
  if (zone === '') return 0;
  const match: (string | undefined)[] | null = OFFSET.exec(zone);
  if (!match) return ZONES.get(zone.toUpperCase()) ?? NaN;
  const [sign, hours, minutes] = [match[1] ?? match[3], Number(match[2] ?? match[4]), Number(match[5] ?? 0)];
  return hours > 14 ? NaN : (sign === '-' ? -60 : 60) * (hours * 60 + minutes);
}

/** `text` starts with what separates the time from the date. */
export function parseTime(text: string): Time {
  if (text === '') return MIDNIGHT;
  const match: (string | undefined)[] | null = CLOCK.exec(text);
  if (!match) return NO_TIME;
  const [, hours = '', minutes = '0', seconds = '0', fraction = '', half, zone = ''] = match;
  const offset = offsetOf(zone);
  if (+hours > (half ? 12 : 23) || +minutes > 59 || +seconds > 59 || Number.isNaN(offset)) return NO_TIME;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hours;
  const wholeSeconds = (hour * 60 + +minutes) * 60 + +seconds - offset;
  const guessedZone = GUESSED_ZONES[zone.toUpperCase()] && zone.toUpperCase();
  return { microseconds: wholeSeconds * 1e6 + +fraction.padEnd(6, '0').slice(0, 6), offset, guessedZone };
}
