import { LRUCache } from 'lru-cache';
import { RE2JS, RE2JSException, RE2JSSyntaxException } from 're2js';
import { z } from 'zod';
import { lowerCaseTable, rangeCountOf, setHas, spellSet } from './character-sets.js';
import { PatternError, piecesOf, type Piece } from './pattern-syntax.js';
import { programScanner } from './program-scanner.js';
import { runScanner, type Scanner } from './run-scanner.js';

const MAX_LENGTH = 1000;
/** About twelve classes as large as `\p{L}`, which is well within the memory that ONNX Runtime gives RE2. */
const MAX_RANGES = 8000;

const spell = (piece: Piece): string => (piece.kind === 'set' ? spellSet(piece.set) : piece.text);

function compile(pieces: readonly Piece[]): RE2JS {
  return RE2JS.compile(pieces.map(spell).join(''), RE2JS.LONGEST_MATCH);
}

function checkSize(rangeCount: number): void {
  if (rangeCount > MAX_RANGES)
    throw new PatternError('The pattern is too large. Use fewer Unicode classes, or + for a counted repetition.');
}

/** A user's regular expression, read as ONNX Runtime's Tokenizer reads it: the leftmost match, and of those the longest. */
export class Pattern {
  private static readonly compiled = new LRUCache<string, Pattern>({ max: 16 });

  /** The pattern with every class written as code point ranges, since each regex engine has its own version of Unicode. */
  readonly portable: string;
  readonly matches: Scanner;

  private constructor(private readonly pieces: readonly Piece[]) {
    checkSize(pieces.reduce((sum, piece) => sum + (piece.kind === 'set' ? piece.set.length : 0), 0));
    const program = compile(pieces);
    checkSize(rangeCountOf(program));
    const anywhere = pieces.map((piece): Piece => (piece.kind === 'position' ? { ...piece, text: '(?:)' } : piece));
    if (compile(anywhere).matches('')) {
      throw new PatternError(
        'A pattern must match at least one character, and this one can match none. Use + where it has *.',
      );
    }
    this.portable = program.pattern();
    this.matches = runScanner(pieces) ?? programScanner(program);
  }

  static of(source: string): Pattern {
    const pattern = Pattern.compiled.get(source) ?? new Pattern(piecesOf(source));
    Pattern.compiled.set(source, pattern);
    return pattern;
  }

  /** Finds the stretches between matches that are not empty. */
  readonly gaps: Scanner = (text, found) => {
    let from = 0;
    this.matches(text, (start, end) => {
      if (start > from) found(from, start);
      from = end;
    });
    if (text.length > from) found(from, text.length);
  };

  /** A capital and its small letter that the pattern tells apart. Signs such as the kelvin's are not counted as capitals. */
  distinguishedCases(): [upper: string, lower: string] | undefined {
    const sets = this.pieces.filter((piece) => piece.kind === 'set');
    return [...lowerCaseTable()].find(
      ([upper, lower]) =>
        lower.toUpperCase() === upper && sets.some(({ set }) => setHas(set, upper) !== setHas(set, lower)),
    );
  }
}

function faultOf(source: string): string | undefined {
  try {
    Pattern.of(source);
    return undefined;
  } catch (error) {
    if (error instanceof PatternError) return error.message;
    if (!(error instanceof RE2JSException)) throw error;
    const cause = error instanceof RE2JSSyntaxException ? error.getDescription() : error.message;
    return `This is not a regular expression in RE2's syntax: ${cause}.`;
  }
}

export const patternParam = z
  .string()
  .max(MAX_LENGTH, { abort: true })
  .superRefine((source, context) => {
    const message = faultOf(source);
    if (message) context.addIssue({ code: 'custom', message });
  });

export const PATTERN_DIFFERENCES = [
  "Patterns are in RE2's syntax, with Java's `\\p{Punct}` and its kin. `\\w`, `\\d`, `\\s` and `\\b` are ASCII: use `\\p{L}` for the letters of any script.",
  'Of alternatives that match at one place the longest wins, not the first.',
  'Lookaround, backreferences, lazy and possessive quantifiers, flags after the start and patterns that can match no characters are refused.',
];
