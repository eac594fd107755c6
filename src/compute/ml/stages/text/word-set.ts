import type { Graph, Tensor } from '../../onnx/graph.js';
import { escapeCodePoint, lowerCaseTable } from './patterns/character-sets.js';
import { runtimeText } from './runtime-text.js';

/** Keeps each regular expression small enough for RE2 to run as a DFA. */
const CHARACTERS_PER_PATTERN = 8000;

/** Maps each character to the one that stands for all its cases. */
const caseFolding = (): ReadonlyMap<string, string> => new Map([...lowerCaseTable(), ['ς', 'σ']]);

/** Words to look tokens up in, with or without regard to case. The graph cannot lower-case, so it spells out every case. */
export class WordSet {
  private readonly folding: ReadonlyMap<string, string>;
  private readonly words: Set<string>;

  constructor(words: readonly string[], caseSensitive: boolean) {
    this.folding = caseSensitive ? new Map() : caseFolding();
    // Lower-casing makes two characters of İ, which folding one character at a time does not.
    const spellings = caseSensitive ? words : words.flatMap((word) => [word, word.toLowerCase()]);
    this.words = new Set(spellings.map((word) => this.fold(runtimeText(word))));
  }

  has(token: string): boolean {
    return this.words.has(this.fold(token));
  }

  /** Boolean tensors, of which one or more is true where a token is in the set. */
  testsInGraph(graph: Graph, tokens: Tensor): Tensor[] {
    const variants = new Map<string, string[]>();
    for (const [variant, folded] of this.folding)
      variants.set(folded, [...(variants.get(folded) ?? [folded]), variant]);
    const escape = (character: string) =>
      /[a-z]/i.test(character) ? character : escapeCodePoint(character.codePointAt(0)!);
    const spell = (word: string) =>
      [...word].map((character) => `[${(variants.get(character) ?? [character]).map(escape).join('')}]`).join('');
    return this.batches().map((words) => graph.op('RegexFullMatch', [tokens], { pattern: words.map(spell).join('|') }));
  }

  private batches(): string[][] {
    const batches: string[][] = [];
    let characters = 0;
    for (const word of [...this.words].sort()) {
      (batches[Math.floor(characters / CHARACTERS_PER_PATTERN)] ??= []).push(word);
      characters += word.length;
    }
    return batches;
  }

  private fold(word: string): string {
    let folded = '';
    for (const character of word) folded += this.folding.get(character) ?? character;
    return folded;
  }
}
