/**
 * Matches text that a spreadsheet would run as a formula (CSV injection), unless it is a plain number. The pattern is
 * valid in both RE2 and JavaScript.
 */
export const FORMULA = /^[=+\-@\t\r＝＋－＠]/;
export const PLAIN_NUMBER = /^[+-]?\d+(\.\d+)?$/;

/** Quotes text as a CSV cell. Unless `raw` is set, a leading `'` is added to prevent formula injection. */
export function csvText(given: string, raw = false): string {
  const text = !raw && FORMULA.test(given) && !PLAIN_NUMBER.test(given) ? `'${given}` : given;
  return /[",;\t\r\n|]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
