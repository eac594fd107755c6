/** Printable ASCII words with single spaces between them need no Unicode work. */
const NEEDS_TIDYING = /[^ -~]| {2}|^ | $/;
const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?$/;
const MAX_NUMBER_LENGTH = 64;

/** Applies NFKC, drops zero-width characters, and reduces each run of spaces to one. */
function tidy(text: string): string {
  if (!NEEDS_TIDYING.test(text)) return text;
  const visible = text.replace(/\p{Default_Ignorable_Code_Point}/gu, '').normalize('NFKC');
  return visible.replace(/\p{White_Space}+/gu, ' ').trim();
}

/** Folds letter case. The round trip through upper case joins ß with ss and ς with σ, and İ loses its dot. */
function caseless(text: string): string {
  if (!NEEDS_TIDYING.test(text)) return text.toLowerCase();
  return tidy(text).toLowerCase().toUpperCase().toLowerCase().replaceAll('i\u0307', 'i').normalize();
}

/** Also drops a number's plus sign and padding zeros. It works on the digits, so long codes stay apart. */
function loosest(text: string): string {
  const folded = caseless(text);
  const match = folded.length <= MAX_NUMBER_LENGTH ? DECIMAL.exec(folded) : null;
  const [, sign, whole, fraction = ''] = match ?? [];
  if (!whole && !fraction) return folded;
  const digits = `${whole.replace(/^0+/, '')}.${fraction.replace(/0+$/, '')}`;
  return sign === '-' && digits !== '.' ? `-0${digits}` : `0${digits}`;
}

/** Finds the known category that a value means, however it is spelled. */
export class CategoryMatcher {
  private readonly known: ReadonlySet<string>;
  /** The known values by their loosest spelling. It is built at the first value that is not known as it is. */
  private index?: Map<string, string[]>;

  constructor(values: readonly string[]) {
    this.known = new Set(values);
  }

  knows(value: unknown): value is string {
    return typeof value === 'string' && this.known.has(value);
  }

  /**
   * Returns the one known value that fits, "" for a value with nothing visible, and undefined if none or several fit.
   * A closer fit wins: "yes" with a zero-width space means "yes" even where "Yes" is known too.
   */
  match(value: string): string | undefined {
    if (this.known.has(value)) return value;
    const key = loosest(value);
    if (key === '') return '';
    const candidates = (this.index ??= this.buildIndex()).get(key) ?? [];
    if (candidates.length <= 1) return candidates[0];
    for (const spell of [tidy, caseless]) {
      const spelled = spell(value);
      const fitting = candidates.filter((candidate) => spell(candidate) === spelled);
      if (fitting.length === 1) return fitting[0];
    }
    return undefined;
  }

  private buildIndex(): Map<string, string[]> {
    const index = new Map<string, string[]>();
    for (const value of this.known) {
      const key = loosest(value);
      const alike = index.get(key);
      if (alike) alike.push(value);
      else index.set(key, [value]);
    }
    return index;
  }
}
