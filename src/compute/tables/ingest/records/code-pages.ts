/**
 * A legacy encoding that can be detected. `word` matches the words that its languages write, which rules out most wrong
 * readings of a sample that is too short for letter statistics.
 */
export interface CodePage {
  /** The name that `TextDecoder` knows. */
  encoding: string;
  /** The name that jschardet knows. */
  detected: string;
  word: RegExp;
  /** For an encoding with two bytes to a character, matches bytes (as Latin-1) that hold only its common characters. */
  common?: RegExp;
  /**
   * The EUC encodings share their byte patterns, but Korean uses 25 first bytes, Japanese 32 and Chinese 40. Each
   * character that stays within the narrower range speaks for it by this ratio.
   */
  narrowness?: number;
  isLatin?: boolean;
}

/**
 * These spellings come from misreading. Central European ń, ś, č, ě and ć have the bytes of Western ñ, œ, è, ì and æ, but
 * stand beside other letters.
 */
const MISREAD = 'ń[aeiouáéíóú]|.ñ(?![aeiouáéíóú])|.œ(?![uil])|[èÈ][aeiouáéí]|ì[a-z]|..iæ$';

/** Matches a word in any one of the alphabets, each given by its small letters beyond a to z. */
function latin(...alphabets: string[]): RegExp {
  const words = alphabets.map((small) => {
    const capitals = small.replace('ß', '').toUpperCase() + (small.includes('ı') ? 'İ' : '');
    return `(?:[A-Z${capitals}]?[a-z${small}]+|[A-Z${capitals}]+ß?[A-Z${capitals}]*|[A-Z${capitals}])(?:[A-Z][a-z${small}]*){0,3}`;
  });
  // No such language writes five accented letters in a row, or a word of three or more without a plain one.
  return new RegExp(`^(?![^a-zA-Z]{3,}$|.*[^a-zA-Z]{5}|.*(?:${MISREAD}))(?:${words.join('|')})$`);
}

/** Matches a word in small letters or capitals, or a name. */
const cased = (small: string, capitals: string) =>
  new RegExp(`^(?:[${capitals}]?[${small}]+|[${capitals}]+|[${small}][${capitals}][${small}]?)$`);

export const WESTERN: CodePage = {
  encoding: 'windows-1252',
  detected: 'Windows-1252',
  isLatin: true,
  word: latin(
    'àâæçéèêëîïôœùûüÿ',
    'äöüßé',
    'áéíñóúü',
    'áâãàçéêíóôõúü',
    'àèéìíòóùúçïü',
    'åäöæøéüóá',
    'áðéíóúýþæö',
    'äöõüšž',
    'µ',
  ),
};

const CENTRAL = latin('ąćęłńóśźż', 'áčďéěíňóřšťúůýžäĺľôŕ', 'áéíóöőúüű', 'čćđšž', 'ăâîşţ', 'äöüß');
const CYRILLIC = cased('а-яёєіїґўђјљњћџ', 'А-ЯЁЄІЇҐЎЂЈЉЊЋЏ');
/** A final sigma is the last letter of its word. */
const GREEK = /^(?:[Ά-Ϋ]?[ΐά-ρσ-ώ]*ς?|[Ά-Ϋ]+)$/;
const JAPANESE = /^[\p{sc=Han}\p{scx=Hiragana}\p{scx=Katakana}a-zA-Zａ-ｚＡ-Ｚ]+$/u;
const CHINESE = /^[\p{sc=Han}a-zA-Z]+$/u;
const pairs = (pair: string) => new RegExp(`^(?:[\\0-\\x7f]|${pair})*$`);

export const CODE_PAGES: CodePage[] = [
  WESTERN,
  { encoding: 'windows-1250', detected: 'Windows-1250', word: CENTRAL, isLatin: true },
  { encoding: 'iso-8859-2', detected: 'ISO-8859-2', word: CENTRAL, isLatin: true },
  { encoding: 'windows-1254', detected: 'Windows-1254', word: latin('âçğıîöşûü'), isLatin: true },
  { encoding: 'windows-1257', detected: 'Windows-1257', word: latin('ąčęėįšųūž', 'āčēģīķļņšūž'), isLatin: true },
  { encoding: 'windows-1251', detected: 'Windows-1251', word: CYRILLIC },
  { encoding: 'koi8-r', detected: 'KOI8-R', word: CYRILLIC },
  { encoding: 'koi8-u', detected: 'koi8-u', word: CYRILLIC },
  { encoding: 'ibm866', detected: 'IBM866', word: CYRILLIC },
  { encoding: 'windows-1253', detected: 'Windows-1253', word: GREEK },
  { encoding: 'iso-8859-7', detected: 'ISO-8859-7', word: GREEK },
  // Five Hebrew letters have a form for the end of a word.
  { encoding: 'windows-1255', detected: 'Windows-1255', word: /^(?!.*[ךםןףץ].)[א-ת]+$/ },
  { encoding: 'windows-1256', detected: 'Windows-1256', word: /^(?!.*ة.)[\u0621-\u06d2]+$/ },
  { encoding: 'windows-874', detected: 'CP874', word: /^[ก-ฮเ-ไ][ก-\u0e4c]+$/ },
  { encoding: 'shift_jis', detected: 'CP932', word: JAPANESE, common: pairs('[\\x81-\\x83\\x88-\\x98][^]') },
  {
    encoding: 'euc-jp',
    detected: 'EUC-JP',
    word: JAPANESE,
    common: pairs('[\\xa1-\\xa5\\xb0-\\xcf][\\xa1-\\xfe]'),
    narrowness: 40 / 32,
  },
  { encoding: 'gb18030', detected: 'GB18030', word: CHINESE, common: pairs('[\\xa1-\\xa3\\xb0-\\xd7][\\xa1-\\xfe]') },
  { encoding: 'big5', detected: 'Big5', word: CHINESE, common: pairs('[\\xa1-\\xc6][^]') },
  {
    encoding: 'euc-kr',
    detected: 'CP949',
    word: /^[가-힣a-zA-Z]+$/,
    common: pairs('[\\xa1-\\xa3\\xb0-\\xc8][\\xa1-\\xfe]'),
    narrowness: 40 / 25,
  },
];
