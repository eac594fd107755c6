import type { TokenBlock } from '../../data/blocks.js';
import type { Feature } from '../../data/matrix.js';
import { TrainingError } from '../../data/errors.js';
import { quote } from '../../../../shared/messages.js';

const MAX_DISTINCT_TOKENS = 2 ** 24;
const MAX_TOKENS = 2 ** 29;

/** The hash seed varies between processes, so that no text can be made to collide. Ids do not depend on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(text: string, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

function spells(word: string, text: string, start: number, end: number): boolean {
  if (word.length !== end - start) return false;
  for (let at = start; at < end; at++) if (text.charCodeAt(at) !== word.charCodeAt(at - start)) return false;
  return true;
}

/** Builds a token block row by row. Its hash table finds a part of a text without making a string of it, as a Map cannot. */
export class TokenBuilder {
  private readonly vocabulary: string[] = [];
  private readonly rowStarts: Int32Array;
  /** Pairs of a hash and 1 + an id, with 0 for a free slot. At most half are in use. */
  private slots = new Int32Array(1024);
  private ids = new Int32Array(1024);
  private count = 0;
  private row = 0;

  constructor(
    private readonly feature: Feature,
    rowCount: number,
  ) {
    this.rowStarts = new Int32Array(rowCount + 1);
  }

  add(text: string, start = 0, end = text.length): void {
    if (this.count === this.ids.length) this.reserve(1);
    this.ids[this.count++] = this.idOf(text, start, end);
  }

  /** Adds the tokens of a finished row. */
  repeatRow(row: number): void {
    const [start, end] = [this.rowStarts[row], this.rowStarts[row + 1]];
    this.reserve(end - start);
    this.ids.copyWithin(this.count, start, end);
    this.count += end - start;
  }

  endRow(): void {
    this.rowStarts[++this.row] = this.count;
  }

  finish(): TokenBlock {
    const { feature, rowStarts, vocabulary } = this;
    return {
      kind: 'tokens',
      width: 1,
      feature: () => feature,
      rowStarts,
      ids: this.ids.subarray(0, this.count),
      vocabulary,
    };
  }

  private idOf(text: string, start: number, end: number): number {
    const { slots, vocabulary } = this;
    const hash = hashOf(text, start, end);
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const known = vocabulary[slots[slot + 1] - 1];
      if (spells(known, text, start, end)) return slots[slot + 1] - 1;
    }
    if (vocabulary.length === MAX_DISTINCT_TOKENS) throw this.tooMany(`${MAX_DISTINCT_TOKENS} different tokens`);
    slots[slot] = hash;
    slots[slot + 1] = vocabulary.push(text.slice(start, end));
    if (vocabulary.length * 4 > slots.length) this.growTable();
    return vocabulary.length - 1;
  }

  private growTable(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(old.length * 2));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }

  private reserve(extra: number): void {
    const needed = this.count + extra;
    if (needed <= this.ids.length) return;
    if (needed > MAX_TOKENS) throw this.tooMany(`${MAX_TOKENS} tokens`);
    // The buffer grows to the size that the rows so far predict, which avoids most reallocations.
    const expected = Math.min(64 * needed, (1.1 * needed * this.rowStarts.length) / (this.row + 1));
    const ids = new Int32Array(Math.min(Math.ceil(Math.max(1.5 * needed, expected)), MAX_TOKENS));
    ids.set(this.ids);
    this.ids = ids;
  }

  private tooMany(limit: string): TrainingError {
    return new TrainingError(
      'too_many_tokens',
      `Column ${quote(this.feature.name)} has over ${limit}. Use fewer rows or shorter n-grams.`,
    );
  }
}
