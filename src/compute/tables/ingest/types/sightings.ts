import { list, MAX_LISTED, quote } from '../../../../shared/messages.js';
import { MAX_STRAY_LENGTH } from '../../values/value-reader.js';
import type { Cell } from './cell.js';

export const MAX_STRAY_WORDS = 100;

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
  constructor(
    public count = 0,
    readonly words = new Set<string>(),
    private readonly first: { row: number; line: number | string }[] = [],
  ) {}

  add(cell: Cell, row: number): void {
    if (this.count++ < MAX_LISTED) this.first.push({ row, line: cell.record.place });
    if (this.words.size <= MAX_STRAY_WORDS) this.words.add(cell.text.slice(0, MAX_STRAY_LENGTH));
  }

  with(other: Strays): Strays {
    if (other.count === 0) return this;
    const words = new Set([...this.words, ...other.words].slice(0, MAX_STRAY_WORDS + 1));
    const first = [...this.first, ...other.first].sort((a, b) => a.row - b.row);
    return new Strays(this.count + other.count, words, first);
  }

  describe(): string {
    const { count, words, first } = this;
    const places = (noun: 'row' | 'line') =>
      `${noun}${count === 1 ? '' : 's'} ${list(
        first.map((place) => place[noun]),
        count,
      )}`;
    return `${list([...words].slice(0, 5).map(quote))} in ${places('row')} (${places('line')})`;
  }
}
