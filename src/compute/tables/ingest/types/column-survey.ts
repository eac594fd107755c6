import { isTemporal, type ColumnType } from '../../../ml/data/frame.js';
import { MAX_LISTED, quote } from '../../../../shared/messages.js';
import { type DateText, parseDateText, parseKnownDate } from '../../values/date-text.js';
import { isInfinity, isNullWord, STRING_NULL_WORDS } from '../../values/null-words.js';
import { type NumberReading, type NumberText, parseNumberText } from '../../values/number-text.js';
import { parseSerial } from '../../values/serial-date.js';
import { MAX_STRAY_LENGTH, nullNumbers, parseBoolean } from '../../values/value-reader.js';
import type { Cell } from './cell.js';
import { isFiller } from '../../column-names.js';
import { isLikelySerial, namesTime } from './suspicions.js';
import { Places } from '../records/places.js';

export const MAX_STRAY_WORDS = 100;
const INT64_LIMIT = 2n ** 63n;
const STRING_NULLS = new Set(STRING_NULL_WORDS);

function losesWholeDigits({ canonical, value }: NumberReading): boolean {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER || !Number.isFinite(value) || /e/i.test(canonical)) return false;
  return BigInt(canonical.split('.')[0]) !== BigInt(value);
}

/** Counts the cells of one kind, and keeps the first as an example for messages. */
export class Sightings {
  count = 0;
  example = '';

  add(cell: Cell): void {
    if (this.count++ === 0) this.example = `${quote(cell.text)} on line ${cell.record.place}`;
  }
}

/** Records the cells that do not parse as a type. `words` holds at most `MAX_STRAY_WORDS` + 1 entries. */
export class Strays {
  readonly rows = new Places();
  readonly lines = new Places();
  readonly words = new Set<string>();

  add(cell: Cell, row: number): void {
    this.rows.add(row);
    this.lines.add(cell.record.place);
    if (this.words.size <= MAX_STRAY_WORDS) this.words.add(cell.text.slice(0, MAX_STRAY_LENGTH));
  }
}

/** Collects the evidence for a column's type inference. `planColumns` makes the decision from it. */
export class ColumnSurvey {
  numbers = 0;
  dates = 0;
  booleans = 0;
  /** The number of cells that are neither empty nor a null word such as NA. */
  values = 0;
  /** The number of `values` that hold only delimiters (see `isFiller`). */
  fillers = 0;
  readonly notNumbers = new Strays();
  readonly notDates = new Strays();
  readonly notBooleans = new Sightings();
  /** The null words that occur. Some, such as None, count as values if the column turns out to hold strings. */
  readonly nullWords = new Set<string>();
  /** True if all values are two capital letters, like country codes, among which NA is a value. */
  allCodes = true;

  /** Numbers that are valid with only one decimal mark, keyed by that mark. */
  readonly decimalEvidence = { '.': new Sightings(), ',': new Sightings() };
  /** Numbers such as 1,234, whose mark may be a decimal mark or a thousands separator, keyed by that mark. */
  readonly ambiguousNumbers = { '.': new Sightings(), ',': new Sightings() };
  readonly fractions = new Sightings();
  /** Numbers that are not whole, which excludes 2.0. The count is complete only if the given type is `integer`. */
  readonly notIntegers = new Sightings();
  readonly ledgerNegatives = new Sightings();
  readonly leadingZeros = new Sightings();
  readonly beyondInt64 = new Sightings();
  /** Numbers whose integer part a double cannot hold exactly. */
  readonly rounded = new Sightings();
  readonly infinite = new Places();
  readonly units = new Set<string>();
  beyondDouble = false;
  thousands: string | undefined;
  /** Bit n is set if a plain number has n decimals, for n from 1. */
  fractionLengths = 0;
  /** True if a plain number has several decimals and ends in a zero, as 1.10 does. */
  paddedFractions = false;
  /** Set if the numbers have turned out to be labels, to the spellings that show it (see `labelEvidence`). */
  labels: string[] | undefined;

  /** For each date order, the dates that are invalid in it. */
  readonly against = { dmy: new Sightings(), mdy: new Sightings(), ymd: new Sightings() };
  readonly ambiguousDates = new Sightings();
  readonly shortYears = new Sightings();
  readonly unclearYears = new Sightings();
  orderedDates = 0;
  dottedDates = 0;
  hasTime = false;
  /** The offset from UTC of the first time of day, and the times that have another. */
  offset: number | undefined;
  readonly otherOffsets = new Sightings();
  /** The number of spreadsheet serial dates, counted only if the given type is `date` or `timestamp`. */
  serials = 0;
  /** True while the column's name and all its numbers suggest spreadsheet serial dates. */
  likeSerials: boolean;

  private readonly nullValues: Set<string>;
  private readonly nullNumbers: Set<number> | undefined;
  private readonly wantsDates: boolean;
  private readonly takesPlain: boolean;

  constructor(
    readonly name: string,
    readonly givenType?: ColumnType,
    nullValues: string[] = [],
    /**
     * True if the file types every value as a string. Numbers and booleans are then not inferred, though a given type
     * still applies.
     */
    readonly onlyStrings = false,
  ) {
    this.likeSerials = !givenType && namesTime(name);
    this.nullValues = new Set(nullValues);
    this.nullNumbers = nullValues.length > 0 ? nullNumbers({ nullValues }) : undefined;
    this.takesPlain = givenType === undefined || givenType === 'number';
    this.wantsDates = isTemporal(givenType);
  }

  /** Adds one cell to the survey. `row` is 1-based. */
  add(cell: Cell, row: number): void {
    if (!cell.plain || !this.takesPlain || this.nullNumbers?.has(cell.value)) {
      this.addText(cell, row);
      return;
    }
    this.values++;
    this.numbers++;
    this.allCodes = false;
    if (this.likeSerials) this.likeSerials = isLikelySerial(cell.value);
    // Recording every number as a non-date would dominate the run time, so only the first few are recorded until a date
    // is seen.
    if (this.dates > 0 || this.numbers <= MAX_LISTED) this.notDates.add(cell, row);
    if (cell.mark === undefined) return;
    this.fractionLengths |= 1 << cell.decimals;
    if (!this.paddedFractions && cell.decimals > 1) this.paddedFractions = cell.endsInZero;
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
    if (date.hasTime && date.offset !== (this.offset ??= date.offset)) this.otherOffsets.add(cell);
    if (date.shortYear) this.shortYears.add(cell);
    if (!date.needsOrder) return;
    this.orderedDates++;
    if (date.yearUnclear) this.unclearYears.add(cell);
    if (date.dotted) this.dottedDates++;
    for (const order of ['dmy', 'mdy', 'ymd'] as const) if (Number.isNaN(date[order])) this.against[order].add(cell);
    if (Math.abs(date.dmy - date.mdy) > 0) this.ambiguousDates.add(cell);
  }
}
