import { isTemporal, type ColumnType } from '../../../ml/data/frame.js';
import { MAX_LISTED } from '../../../../shared/messages.js';
import { type DateText, parseDateText, parseKnownDate } from '../../values/date-text.js';
import { isErrorValue, isInfinity, isNullWord, STRING_NULL_WORDS } from '../../values/null-words.js';
import { type NumberReading, type NumberText, parseQuantity } from '../../values/number-text.js';
import { parsePeriod } from '../../values/period-text.js';
import { parseSerial } from '../../values/serial-date.js';
import { nullNumbers, parseBoolean } from '../../values/value-reader.js';
import type { Cell } from './cell.js';
import { isFiller } from '../../column-names.js';
import { isLikelySerial, namesTime } from './suspicions.js';
import { Places } from '../records/places.js';
import { MonthRuns, twoDigitYear } from './date-guesses.js';
import { PeriodSurvey } from './period-survey.js';
import { Sightings, Strays } from './sightings.js';
import { UnitSurvey } from './unit-survey.js';

const INT64_LIMIT = 2n ** 63n;
const STRING_NULLS = new Set(STRING_NULL_WORDS);

function losesWholeDigits({ canonical, value }: NumberReading): boolean {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER || !Number.isFinite(value) || /e/i.test(canonical)) return false;
  return BigInt(canonical.split('.')[0]) !== BigInt(value);
}

/** Collects the evidence for a column's type inference. `planColumns` makes the decision from it. */
export class ColumnSurvey {
  booleans = 0;
  /** The number of cells that are neither empty nor a null word such as NA. */
  values = 0;
  /** The number of `values` that hold only delimiters (see `isFiller`). */
  fillers = 0;
  readonly notBooleans = new Sightings();
  /** The null words that occur. Some, such as None, count as values if the column turns out to hold strings. */
  readonly nullWords = new Set<string>();
  /** The cells that hold a spreadsheet's error, such as #DIV/0!. */
  readonly errors = new Places();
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
  readonly units: UnitSurvey;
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
  readonly monthRuns = new MonthRuns();
  readonly guessedZones = new Set<string>();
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

  /** Quantities such as 12 kg and periods such as 2024-01 count only if the whole column bears them out. */
  private numberCount = 0;
  private dateCount = 0;
  private readonly shortYears = new Set<number>();
  private readonly periods = new PeriodSurvey();
  private readonly neverNumbers = new Strays();
  private readonly neverDates = new Strays();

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
    ownUnit?: string,
  ) {
    this.units = new UnitSurvey(ownUnit);
    this.likeSerials = !givenType && namesTime(name);
    this.nullValues = new Set(nullValues);
    this.nullNumbers = nullValues.length > 0 ? nullNumbers({ nullValues }) : undefined;
    this.takesPlain = givenType === undefined || givenType === 'number';
    this.wantsDates = isTemporal(givenType);
  }

  private get takesWordUnits(): boolean {
    return this.units.wordsAreUnits(this.numberCount, this.givenType === 'integer' || this.givenType === 'number');
  }

  get unitsFound(): string[] {
    return this.units.found(this.takesWordUnits);
  }

  get numbers(): number {
    return this.numberCount - (this.takesWordUnits ? 0 : this.units.worded.count);
  }

  get notNumbers(): Strays {
    return this.takesWordUnits ? this.neverNumbers : this.neverNumbers.with(this.units.worded);
  }

  get takesPeriods(): boolean {
    const { periods, dateCount, name, neverDates, wantsDates } = this;
    if (periods.cells.count === 0) return false;
    return wantsDates || (periods.cells.count >= dateCount && periods.arePeriods(name, neverDates));
  }

  get dates(): number {
    return this.dateCount + (this.takesPeriods ? this.periods.cells.count : 0);
  }

  get notDates(): Strays {
    return this.takesPeriods ? this.neverDates : this.neverDates.with(this.periods.cells);
  }

  /** The two-digit years of the cells that count as dates. */
  get twoDigitYears(): ReadonlySet<number> {
    return new Set([...this.shortYears, ...(this.takesPeriods ? this.periods.shortYears : [])]);
  }

  /** Adds one cell to the survey. `row` is 1-based. */
  add(cell: Cell, row: number): void {
    if (!cell.plain || !this.takesPlain || this.nullNumbers?.has(cell.value)) {
      this.addText(cell, row);
      return;
    }
    this.values++;
    this.numberCount++;
    this.allCodes = false;
    if (this.likeSerials) this.likeSerials = isLikelySerial(cell.value);
    // Recording every number as a non-date would dominate the run time, so only the first few are recorded until a date
    // is seen.
    if (this.dateCount > 0 || this.numberCount <= MAX_LISTED) this.neverDates.add(cell, row);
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
      if (isErrorValue(text)) this.errors.add(row);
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
    const number = this.wantsDates ? undefined : parseQuantity(cell.numeral);
    const date = number ? undefined : this.wantsDates ? parseKnownDate(text) : parseDateText(text);
    const infinite = !number && !date && isInfinity(text);
    if (number) this.addNumber(number, cell, row);
    else if (infinite) this.infinite.add(row);
    else this.neverNumbers.add(cell, row);
    const period = (number ?? date) ? undefined : parsePeriod(text);
    if (date) this.addDate(date, cell);
    else if (period) this.periods.add(period, cell, row);
    else this.neverDates.add(cell, row);
    if ((number ?? date) && this.givenType !== 'boolean') return;
    if (this.givenType === 'boolean' ? parseBoolean(text) !== undefined : /^(true|false)$/i.test(text)) this.booleans++;
    else if (this.givenType === 'boolean') this.notBooleans.add(cell);
    if (isFiller(text)) this.fillers++;
  }

  private addNumber(number: NumberText, cell: Cell, row: number): void {
    this.numberCount++;
    if (number.unit) this.units.add(number, cell, row);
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
    this.dateCount++;
    this.hasTime ||= date.hasTime;
    if (date.hasTime && date.offset !== (this.offset ??= date.offset)) this.otherOffsets.add(cell);
    if (date.guessedZone) this.guessedZones.add(date.guessedZone);
    if (date.shortYear) this.shortYears.add(twoDigitYear(date));
    if (!date.needsOrder) return;
    this.orderedDates++;
    this.monthRuns.add(date);
    if (date.yearUnclear) this.unclearYears.add(cell);
    if (date.dotted) this.dottedDates++;
    for (const order of ['dmy', 'mdy', 'ymd'] as const) if (Number.isNaN(date[order])) this.against[order].add(cell);
    if (Math.abs(date.dmy - date.mdy) > 0) this.ambiguousDates.add(cell);
  }
}
