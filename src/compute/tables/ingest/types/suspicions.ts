import { wordsOfName } from '../../../../shared/spelling.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import { quote } from '../../../../shared/messages.js';
import { aboutColumns } from '../../column-warning.js';

const TIME_WORD =
  /^(?:date|time|datetime|timestamp|day|dob|datum|fecha|birthday|(?:birth|start|end|due|order|ship)date)$/;
/** These spreadsheet serial dates span the years 1927 to 2099. */
const [FIRST_SERIAL, LAST_SERIAL] = [10_000, 73_050];
const MAX_EXAMPLES = 3;

/** Returns whether a column name suggests a date or time, as `order_date`, `PickupTime` and `created_at` do. */
export function namesTime(name: string): boolean {
  const words = wordsOfName(name);
  return words.some((word) => TIME_WORD.test(word)) || /ed (at|on)$/.test(words.join(' '));
}

export function isLikelySerial(value: number): boolean {
  return value >= FIRST_SERIAL && value <= LAST_SERIAL;
}

export function serialWarnings(names: string[]): Warning[] {
  const name = names.length === 1 && names[0].length <= 60 ? names[0] : 'NAME';
  const text =
    "the numbers look like a spreadsheet's serial dates (43831 is 2020-01-01), and were kept as numbers. " +
    `To read them as dates, pass types=${name}:date, or types=${name}:timestamp to keep the time of day.`;
  return aboutColumns('serial_dates', names, text);
}

function findVariants(values: readonly string[]): [string, string] | undefined {
  const seen = new Map<string, string>();
  for (const value of values) {
    const key = value.normalize('NFKC').toLowerCase().replace(/\.$/, '');
    const earlier = seen.get(key);
    if (earlier !== undefined) return [earlier, value];
    seen.set(key, value);
  }
  return undefined;
}

/** Returns at most one `similar_categories` warning for the whole table. Each column's `values` must be distinct. */
export function variantWarnings(columns: { name: string; values: readonly string[] }[]): Warning[] {
  const found = columns.flatMap(({ name, values }) => {
    const pair = findVariants(values);
    return pair ? [{ name, pair }] : [];
  });
  const examples = found.slice(0, MAX_EXAMPLES).map(({ pair: [a, b] }) => {
    return `${quote(a)} and ${quote(b)}${a.normalize() === b.normalize() ? ' (in two Unicode forms)' : ''}`;
  });
  const text =
    `some values differ only in letter case, Unicode form or a final full stop, such as ${examples.join('; ')}. ` +
    'They were kept as different categories. If they mean the same, spell them alike.';
  return aboutColumns(
    'similar_categories',
    found.map(({ name }) => name),
    text,
  );
}
