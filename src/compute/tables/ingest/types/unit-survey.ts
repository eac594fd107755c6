// Decides whether the words beside a column's numbers, as in 12.5 kg, are their unit.
import type { NumberText } from '../../values/number-text.js';
import { isSameUnit } from '../../values/units.js';
import type { Cell } from './cell.js';
import { Strays } from './sightings.js';

/** A few whole amounts that recur, such as "36 months" and "60 months", are categories. */
const MAX_LABELS = 5;
const MIN_LABEL_REPEATS = 1.5;
const MAX_SPELLINGS = 20;

export class UnitSurvey {
  /** The cells whose unit is a word. */
  readonly worded = new Strays();
  private readonly signs = new Set<string>();
  private readonly words = new Set<string>();
  private allWhole = true;
  private allLikeLabels = true;
  private hasCurrency = false;

  /** `own` is the column's entry in `TableSource.ownUnits`. */
  constructor(readonly own?: string) {}

  add(number: NumberText, cell: Cell, row: number): void {
    const { unit = '', word, likeLabel } = number;
    const spellings = word ? this.words : this.signs;
    if (spellings.size < MAX_SPELLINGS) spellings.add(unit);
    if (!word) return;
    this.worded.add(cell, row);
    this.allWhole &&= Boolean(number['.']?.whole && number[',']?.whole);
    this.allLikeLabels &&= Boolean(likeLabel);
    this.hasCurrency ||= word === 'currency';
  }

  /** Returns whether the words are units. If not, their cells are no numbers. `numbers` counts those cells too. */
  wordsAreUnits(numbers: number, wantsNumbers: boolean): boolean {
    const { count, words } = this.worded;
    if (count === 0) return false;
    const isOneUnit = this.found(true).length === 1;
    if (isOneUnit && (wantsNumbers || this.signs.size > 0)) return true;
    // Among bare numbers, 1.2m is as likely to be millions as metres.
    if (count < numbers / 2) return isOneUnit && this.hasCurrency && !this.allLikeLabels;
    if (wantsNumbers || !this.allWhole) return true;
    const areFew = words.size <= MAX_LABELS && count >= MIN_LABEL_REPEATS * words.size;
    return !this.allLikeLabels && (this.hasCurrency || !areFew);
  }

  /** Lists the different units, each in its first spelling. */
  found(withWords: boolean): string[] {
    const units: string[] = [];
    for (const unit of [this.own ?? [], [...this.signs], withWords ? [...this.words] : []].flat()) {
      if (!units.some((other) => isSameUnit(unit, other))) units.push(unit);
    }
    return units;
  }

  /** True if a unit is written in a cell, and not only shown by its format. */
  get isWritten(): boolean {
    return this.signs.size + this.words.size > 0;
  }
}
