export const MAX_LISTED = 10;
const QUOTED_LENGTH = 80;

const shortened = (text: string): string => (text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text);

/** Quotes, escapes and truncates a user's value for use in a message. */
export function quote(value: unknown): string {
  return typeof value === 'string'
    ? JSON.stringify(shortened(value))
    : shortened(JSON.stringify(value) ?? String(value));
}

/**
 * Joins the first items and counts the rest, as in "a, b and 3 more". `total` may include items that were never
 * collected.
 */
export function list(items: readonly (string | number)[], total = items.length): string {
  const shown = items.slice(0, MAX_LISTED);
  return shown.join(', ') + (total > shown.length ? ` and ${total - shown.length} more` : '');
}

/** Works like `list`, with each name quoted. */
export function listOf(names: readonly unknown[]): string {
  return list(names.slice(0, MAX_LISTED).map(quote), names.length);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
