import type { Warning } from '../../ml/errors.js';

const MAX_QUOTED_LENGTH = 60;
export const MAX_LISTED = 10;

export function quote(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text);
}

/** `total` counts the items that were not kept too. */
export function list(items: readonly (string | number)[], total = items.length): string {
  const shown = items.slice(0, MAX_LISTED);
  return shown.join(', ') + (total > shown.length ? ` and ${total - shown.length} more` : '');
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** One warning, short however many columns it is about, or none if there are none. */
export function aboutColumns(code: string, names: readonly string[], text: string): Warning[] {
  const message = `${names.length === 1 ? 'Column' : 'Columns'} ${list(names.map(quote))}: ${text}`;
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
