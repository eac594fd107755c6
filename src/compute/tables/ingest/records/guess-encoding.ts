import { isAscii } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Jschardet from 'jschardet';
import type { ByteSource } from './byte-source.js';
import { CODE_PAGES, type CodePage, WESTERN } from './code-pages.js';

const SAMPLE_BYTES = 8192;
/** The search for samples ends after this many chunks that hold any. */
const SAMPLE_CHUNKS = 4;
/** Matches a field, as Latin-1. No encoding here uses these separators as the second byte of a character. */
const FIELD = /[^\0-\x1f",;]{1,200}/g; // eslint-disable-line no-control-regex
const NOT_ASCII = /[^\0-\x7f]/;
/** Signs that may stand between two letters. */
const JOINING = '\\0-@[-`{-\\x7f\\s‘’´–—…·•°×\\u3001-\\u3003\\u3008-\\u301c・！-＠～،';
/** Signs that may stand at the edge of a word. */
const OUTER = '€™²º«»‚“”„№';
/** Signs that follow a word, or come before a name. */
const TRAILING = '©®ª';
/** Signs that stand beside numbers and short symbols, as in m³. Beside a word, they are misread letters. */
const NUMERIC = '£¥¢±÷§³¼½¾';
const BETWEEN_WORDS = new RegExp(
  [
    `[${JOINING}]`,
    `(?<!\\p{L})[${OUTER}]|[${OUTER}](?!\\p{L})`,
    `[${TRAILING}](?!\\p{Ll})`,
    `(?<![\\p{L}\\d])[¿¡]`,
    `(?<!\\p{L}{3})[${NUMERIC}](?!\\p{L})|(?<!\\p{L})[${NUMERIC}](?=[a-zA-Z]{1,2}(?!\\p{L}))`,
  ].join('|'),
  'u',
);
/** Readings whose shares of well-formed fields differ by less than this are left to the library. */
const FIT_TOLERANCE = 0.1;
/** Windows-1252 is by far the most common, so a reading that is as well formed must be this much more likely. */
const WESTERN_ODDS = 1.5;
/** With fewer different fields, the library's statistics are too noisy to overrule well-formed Windows-1252. */
const MIN_FIELDS_AGAINST_WESTERN = 5;
/** These letters are Icelandic in Windows-1252, and their bytes are far more often Turkish, Czech or Baltic. */
const ICELANDIC = /[ðþý]/i;
const MAX_COUNTED_CHARACTERS = 20;
/** The library gives some short samples no confidence at all, which would hide the other evidence. */
const MIN_CONFIDENCE = 0.01;

/** Collects different fields with bytes beyond ASCII, as Latin-1. Digits and English would drown them otherwise. */
function sampleFields(source: ByteSource): string[] {
  const fields = new Set<string>();
  let [bytes, chunks] = [0, 0];
  for (const chunk of source()) {
    if (isAscii(chunk)) continue;
    for (const [field] of chunk.toString('latin1').matchAll(FIELD)) {
      if (!NOT_ASCII.test(field) || fields.has(field)) continue;
      fields.add(field);
      if ((bytes += field.length) > SAMPLE_BYTES) return [...fields];
    }
    if (++chunks === SAMPLE_CHUNKS) break;
  }
  return [...fields];
}

/** Returns the share of the fields that are well formed when they are read in a code page. */
function fit(fields: string[], { encoding, word, common }: CodePage): number {
  const decoder = new TextDecoder(encoding);
  const score = (field: string) => {
    const text = decoder.decode(Buffer.from(field, 'latin1'), { stream: true }) + decoder.decode();
    if (!text.split(BETWEEN_WORDS).every((part) => !NOT_ASCII.test(part) || word.test(part))) return 0;
    return common?.test(field) === false ? 0.5 : 1;
  };
  return fields.reduce((sum, field) => sum + score(field), 0) / fields.length;
}

/** Returns the library's confidence in each code page. It is loaded on first use, because its models take memory. */
function confidences(fields: string[], pages: CodePage[]): number[] {
  const { chardet } = createRequire(import.meta.url)('jschardet') as typeof Jschardet;
  const includeEncodings = pages.map(({ detected }) => detected);
  const results = chardet.detectAll(Buffer.from(`${fields.join(' ')} `, 'latin1'), {
    includeEncodings,
    ignoreThreshold: true,
    noMatchEncoding: includeEncodings[0],
  });
  return includeEncodings.map((name) => results.find(({ encoding }) => encoding === name)?.confidence ?? 0);
}

/**
 * Guesses the encoding of text that is not UTF-8. Spelling narrows the choice, and the library's letter statistics make
 * it. `expected` is kept unless the text is plainly not in it.
 */
export function guessEncoding(source: ByteSource, expected?: string): string {
  const fields = sampleFields(source);
  const fits = CODE_PAGES.map((page) => fit(fields, page));
  const best = Math.max(...fits);
  const fitOf = (page: CodePage) => fits[CODE_PAGES.indexOf(page)];
  if (expected) {
    const page = CODE_PAGES.find(({ encoding }) => encoding === expected);
    if (!page || fitOf(page) >= best / 2) return expected;
  }
  const isWestern = fitOf(WESTERN) >= best - FIT_TOLERANCE;
  const favoursWestern = isWestern && !fields.some((field) => ICELANDIC.test(field));
  if (!(best >= 0.5) || (favoursWestern && fields.length < MIN_FIELDS_AGAINST_WESTERN)) return WESTERN.encoding;
  // Other scripts have a letter for each Western sign, so £5 would pass as Cyrillic.
  const pages = CODE_PAGES.filter((page) => fitOf(page) >= best - FIT_TOLERANCE && (page.isLatin ?? !isWestern));
  if (pages.length === 1) return pages[0].encoding;
  const characters = Math.min(new Set(fields.join(' ').match(/[\x80-\xff]{2}/g)).size, MAX_COUNTED_CHARACTERS);
  const scores = confidences(fields, pages).map((confidence, at) => {
    const page = pages[at];
    if (fitOf(page) < best) return confidence;
    const odds = page === WESTERN && favoursWestern ? WESTERN_ODDS : (page.narrowness ?? 1) ** characters;
    return Math.max(confidence, MIN_CONFIDENCE) * odds;
  });
  return pages[scores.indexOf(Math.max(...scores))].encoding;
}
