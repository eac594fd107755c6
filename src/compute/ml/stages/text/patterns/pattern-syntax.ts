import { characterSetOf, escapeCodePoint, type CharacterSet } from './character-sets.js';

/** A regular expression that is refused. The message gives the reason. */
export class PatternError extends Error {}

/** A pattern's parts: those that match one character, those that match a position, and the syntax around them. */
export type Piece = { kind: 'set'; set: CharacterSet } | { kind: 'position' | 'syntax'; text: string };

const ESCAPE = String.raw`\\(?:[pPx]\{[^}]*\}|[pP].|x..|u....|[0-7]{1,3}|.)`;
const POSIX_CLASS = String.raw`\[:\^?[a-z]+:\]`;
const QUANTIFIER = String.raw`[*+?]|\{(?:0|[1-9]\d*)(?:,(?:0|[1-9]\d*)?)?\}`;
const CLASS_MEMBER = new RegExp(`${ESCAPE}|${POSIX_CLASS}|&&|.`, 'gsu');
const LEXEME = new RegExp(
  [
    String.raw`\\Q(?<quoted>.*?)(?:\\E|$)`,
    String.raw`(?<position>[$^]|\\[bBAz])`,
    String.raw`(?<group>\((?:\?(?::|P?<\w+>))?)(?<special>\?)?`,
    String.raw`(?<quantifier>${QUANTIFIER})(?<mode>[?+])?`,
    String.raw`(?<syntax>[|)])`,
    // The lookahead and its backreference take each member whole, so that an unclosed class causes no backtracking.
    String.raw`\[(?=(?<members>\^?\]?(?:${ESCAPE}|${POSIX_CLASS}|[^\]])*))\k<members>\]`,
    `${ESCAPE}|.`,
  ].join('|'),
  'gsu',
);
const LEADING_FLAGS = /^\(\?([ims]+)\)/;
/** A range that may end beyond ASCII. Ignoring case in one visits each of its characters, which takes milliseconds. */
const WIDE_RANGE = /-(?:\\[xu]|\P{ASCII})/gu;
const MAX_CASELESS_WIDE_RANGES = 12;
const JAVA_CLASS = /^\\([pP])\{(Lower|Upper|ASCII|Alpha|Digit|Alnum|Punct|Graph|Print|Blank|Cntrl|XDigit|Space)\}$/;

/** RE2's spelling, inside brackets, of an escape that only Java has or that Java reads otherwise. */
function fromJava(member: string): string | undefined {
  if (member === '\\s') return '[:space:]';
  if (member === '\\S') return '[:^space:]';
  if (/^\\u[\da-fA-F]{4}$/.test(member)) {
    if (/^\\ud[89a-f]/i.test(member))
      throw new PatternError('Write a character beyond U+FFFF as itself or like \\x{1F600}.');
    return `\\x{${member.slice(2)}}`;
  }
  const named = JAVA_CLASS.exec(member);
  return named ? `[:${named[1] === 'P' ? '^' : ''}${named[2].toLowerCase()}:]` : undefined;
}

function bracketedClass(members: string): string {
  const translate = (member: string): string => {
    if (member === '&&') throw new PatternError('A class cannot be intersected with &&. List its characters.');
    return fromJava(member) ?? member;
  };
  return `[${members.replace(CLASS_MEMBER, translate)}]`;
}

function singleCharacter(text: string): string {
  if (/^\\(?:[1-9]|k)$/.test(text)) throw new PatternError('Backreferences cannot be exported to ONNX.');
  const translated = fromJava(text);
  return translated === undefined ? text : `[${translated}]`;
}

function piecesOfLexeme({ 0: text, groups }: RegExpExecArray, flags: string): Piece[] {
  const { quoted, position, group, special, quantifier, mode, syntax, members } = groups as Partial<
    Record<string, string>
  >;
  const setOf = (atom: string): Piece => ({ kind: 'set', set: characterSetOf(`(?${flags}:${atom})`) });
  if (special) {
    throw new PatternError(
      'Lookaround and other special groups cannot be exported to ONNX. The flags (?i), (?m) and (?s) go at the start.',
    );
  }
  if (mode) {
    throw new PatternError(
      'Lazy and possessive quantifiers cannot be exported to ONNX, where the longest match wins. Write <[^>]*> for <.*?>.',
    );
  }
  if (quoted !== undefined) return [...quoted].map((character) => setOf(escapeCodePoint(character.codePointAt(0)!)));
  if (position) return [{ kind: 'position', text: `(?${flags.includes('m') ? 'm' : ''}:${position})` }];
  if (group) return [{ kind: 'syntax', text: '(?:' }];
  if (quantifier ?? syntax) return [{ kind: 'syntax', text }];
  if (text === '[' || text === '\\')
    throw new PatternError(`The pattern has an unfinished ${text}. To match that character, write \\${text}.`);
  return [setOf(members === undefined ? singleCharacter(text) : bracketedClass(members))];
}

export function piecesOf(source: string): Piece[] {
  const flags = LEADING_FLAGS.exec(source)?.[1] ?? '';
  if (flags.includes('i') && [...source.matchAll(WIDE_RANGE)].length > MAX_CASELESS_WIDE_RANGES) {
    throw new PatternError(
      `With (?i) a pattern may have ${MAX_CASELESS_WIDE_RANGES} ranges beyond ASCII. List both cases instead.`,
    );
  }
  return [...source.replace(LEADING_FLAGS, '').matchAll(LEXEME)].flatMap((lexeme) => piecesOfLexeme(lexeme, flags));
}
