import type { WarningCode, Warning } from '../../../../shared/codes/codes.js';
import { list, listOf, MAX_LISTED } from '../../../../shared/wording.js';

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** One warning, short however many columns it is about, or none if there are none. */
export function aboutColumns(code: WarningCode, names: readonly string[], text: string): Warning[] {
  const message = `${names.length === 1 ? 'Column' : 'Columns'} ${listOf(names)}: ${text}`;
  return names.length > 0 ? [{ code, message }] : [];
}

/** Counts occurrences and keeps where the first few were. */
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
