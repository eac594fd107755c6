import { list, MAX_LISTED } from '../../../../shared/messages.js';

/** Counts occurrences of a problem, and keeps the first few locations for the warning message. */
export class Places {
  count = 0;
  private readonly first: (number | string)[] = [];

  add(place: number | string): void {
    if (this.count++ < MAX_LISTED) this.first.push(place);
  }

  describe(noun: 'line' | 'row' | 'item' | 'cell'): string {
    return `${noun}${this.count === 1 ? '' : 's'} ${list(this.first, this.count)}`;
  }
}
