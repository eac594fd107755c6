/** A spreadsheet runs a cell that starts like this, unless it is a plain number. Valid in both RE2 and JavaScript. */
export const FORMULA = /^[=+\-@\t\r＝＋－＠]/;
export const PLAIN_NUMBER = /^[+-]?\d+(\.\d+)?$/;

/** Text as a CSV cell. Unless `raw`, a spreadsheet keeps it as text. */
export function csvText(given: string, raw = false): string {
  const text = !raw && FORMULA.test(given) && !PLAIN_NUMBER.test(given) ? `'${given}` : given;
  return /[",;\t\r\n|]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
