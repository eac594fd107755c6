import type { ColumnType } from '../../../ml/data/frame.js';
import { MAX_LISTED, quote } from '../../../../shared/messages.js';
import { type DateText, parseDateText, parseKnownDate } from '../../values/date-text.js';
import { isInfinity, isNullWord, STRING_NULL_WORDS } from '../../values/null-words.js';
import { type NumberReading, type NumberText, parseNumberText } from '../../values/number-text.js';
import { parseSerial } from '../../values/serial-date.js';
import { nullNumbers, parseBoolean } from '../../values/value-reader.js';
import type { Cell } from './cell.js';
import { isFiller } from '../../column-names.js';
import { isLikelySerial, namesTime } from './suspicions.js';
import { Places } from '../records/places.js';

export const MAX_STRAY_WORDS = 100;
const MAX_STRAY_LENGTH = 200;
const INT64_LIMIT = 2n ** 63n;
const STRING_NULLS = new Set(STRING_NULL_WORDS);

function losesWholeDigits({ canonical, value }: NumberReading): boolean {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER || !Number.isFinite(value) || /e/i.test(canonical)) return false;
  return BigInt(canonical.split('.')[0]) !== BigInt(value);
}

/** How often a form occurs, with its first example. */
export class Sightings {
  count = 0;
  example = '';

  add(cell: Cell): void {
    if (this.count++ === 0) this.example = `${quote(cell.text)} on line ${cell.record.line}`;
  }
}

/** The cells that do not fit a type. `words` stops growing just past its limit. */
export class Strays {
  readonly rows = new Places();
  readonly lines = new Places();
  readonly words = new Set<string>();

  add(cell: Cell, row: number): void {
    this.rows.add(row);
    this.lines.add(cell.record.line);
    if (this.words.size <= MAX_STRAY_WORDS) this.words.add(cell.text.slice(0, MAX_STRAY_LENGTH));
  }
}

/** What a column's cells could be read as. It decides nothing. */
export class ColumnSurvey {
  numbers = 0;
  dates = 0;
  booleans = 0;
  /** Cells that are neither empty nor a null word. */
  values = 0;
  /** Of those, the cells that hold only stray separators. */
  fillers = 0;
  readonly notNumbers = new Strays();
  readonly notDates = new Strays();
  readonly notBooleans = new Sightings();
  /** Null words that were met. None and the like are values in a column of words. */
  readonly nullWords = new Set<string>();
  /** Whether all values are two capitals, as country codes are. */
  allCodes = true;

  /** Numbers that only one decimal mark can read. */
  readonly decimalEvidence = { '.': new Sightings(), ',': new Sightings() };
  /** Numbers such as 1,234, by their mark. */
  readonly ambiguousNumbers = { '.': new Sightings(), ',': new Sightings() };
  readonly fractions = new Sightings();
  /** Fractions other than the likes of 2.0. Complete only where the type is given as integer. */
  readonly notIntegers = new Sightings();
  readonly ledgerNegatives = new Sightings();
  readonly leadingZeros = new Sightings();
  readonly beyondInt64 = new Sightings();
  /** Numbers whose whole part a double cannot hold. */
  readonly rounded = new Sightings();
  readonly infinite = new Places();
  readonly units = new Set<string>();
  beyondDouble = false;
  thousands: string | undefined;

  /** Dates that are impossible in an order. */
  readonly against = { dmy: new Sightings(), mdy: new Sightings(), ymd: new Sightings() };
  readonly ambiguousDates = new Sightings();
  readonly shortYears = new Sightings();
  readonly unclearYears = new Sightings();
  orderedDates = 0;
  dottedDates = 0;
  hasTime = false;
  /** Serial numbers in a column that is given as dates. */
  serials = 0;
  /** Whether the name and every number so far suggest a spreadsheet's serial dates. */
  likeSerials: boolean;

  private readonly nullValues: Set<string>;
  private readonly nullNumbers: Set<number> | undefined;
  private readonly wantsDates: boolean;
  private readonly takesPlain: boolean;

  constructor(
    readonly name: string,
    readonly givenType?: ColumnType,
    nullValues: string[] = [],
    /** The file marks every value as a string, so none is a number or boolean unless the type is given. */
    readonly onlyStrings = false,
  ) {
    this.likeSerials = !givenType && namesTime(name);
    this.nullValues = new Set(nullValues);
    this.nullNumbers = nullValues.length > 0 ? nullNumbers({ nullValues }) : undefined;
    this.takesPlain = givenType === undefined || givenType === 'number';
    this.wantsDates = givenType === 'date' || givenType === 'timestamp';
  }

  /** `row` counts from 1. */
  add(cell: Cell, row: number): void {
    if (!cell.plain || !this.takesPlain || this.nullNumbers?.has(cell.value)) {
      this.addText(cell, row);
      return;
    }
    this.values++;
    this.numbers++;
    this.allCodes = false;
    if (this.likeSerials) this.likeSerials = isLikelySerial(cell.value);
    // A column of numbers would spend most of its time here, listing strays of a type that it cannot have.
    if (this.dates > 0 || this.numbers <= MAX_LISTED) this.notDates.add(cell, row);
    if (cell.mark === undefined) return;
    const marks = cell.ambiguous ? this.ambiguousNumbers : this.decimalEvidence;
    (cell.mark === '.' ? marks['.'] : marks[',']).add(cell);
    if (!cell.ambiguous) this.fractions.add(cell);
  }

  private addText(cell: Cell, row: number): void {
    const { text } = cell;
    if (text === '' || this.nullValues.has(text)) return;
    if (isNullWord(text)) {
      this.nullWords.add(text);
      this.allCodes &&= STRING_NULLS.has(text);
      return;
    }
    this.values++;
    this.allCodes &&= /^[A-Z]{2}$/.test(text);
    if (this.givenType === 'category' || this.givenType === 'text') return;
    if (this.wantsDates && parseSerial(text) !== undefined) {
      this.serials++;
      return;
    }
    const number = this.wantsDates ? undefined : parseNumberText(cell.numeral);
    const date = number ? undefined : this.wantsDates ? parseKnownDate(text) : parseDateText(text);
    const infinite = !number && !date && isInfinity(text);
    if (number) this.addNumber(number, cell, row);
    else if (infinite) this.infinite.add(row);
    else this.notNumbers.add(cell, row);
    if (date) this.addDate(date, cell);
    else this.notDates.add(cell, row);
    if ((number ?? date) && this.givenType !== 'boolean') return;
    if (this.givenType === 'boolean' ? parseBoolean(text) !== undefined : /^(true|false)$/i.test(text)) this.booleans++;
    else if (this.givenType === 'boolean') this.notBooleans.add(cell);
    if (isFiller(text)) this.fillers++;
  }

  private addNumber(number: NumberText, cell: Cell, row: number): void {
    this.numbers++;
    if (number.unit) this.units.add(number.unit);
    if (number.ledger) this.ledgerNegatives.add(cell);
    if (number.leadingZero) this.leadingZeros.add(cell);
    const reading = number['.'] ?? number[','];
    if (this.likeSerials) this.likeSerials = isLikelySerial(reading?.value ?? NaN) && !number.unit;
    if (number.mark) this.ambiguousNumbers[number.mark].add(cell);
    if (number.mark || !reading) return;
    if (!number['.'] || !number[',']) this.decimalEvidence[number['.'] ? '.' : ','].add(cell);
    this.thousands ??= reading.thousands;
    if (losesWholeDigits(reading)) this.rounded.add(cell);
    if (!reading.whole) {
      this.fractions.add(cell);
      if (!Number.isSafeInteger(reading.value)) this.notIntegers.add(cell);
      if (!Number.isFinite(reading.value)) this.infinite.add(row);
    } else if (!Number.isSafeInteger(reading.value)) {
      this.beyondDouble = true;
      const exact = BigInt(reading.canonical);
      if (exact >= INT64_LIMIT || exact < -INT64_LIMIT) this.beyondInt64.add(cell);
    }
  }

  private addDate(date: DateText, cell: Cell): void {
    this.dates++;
    this.hasTime ||= date.hasTime;
    if (date.shortYear) this.shortYears.add(cell);
    if (!date.needsOrder) return;
    this.orderedDates++;
    if (date.yearUnclear) this.unclearYears.add(cell);
    if (date.dotted) this.dottedDates++;
    for (const order of ['dmy', 'mdy', 'ymd'] as const) if (Number.isNaN(date[order])) this.against[order].add(cell);
    if (Math.abs(date.dmy - date.mdy) > 0) this.ambiguousDates.add(cell);
  }
}
