import type { Feature, NumericBlock } from './matrix.js';

/** Row `i` holds `dictionary[codes[i]]`, and "" is missing. The dictionary may hold entries that no row uses. */
export interface CodedStrings {
  codes: Int32Array;
  dictionary: readonly string[];
}

export interface StringBlock {
  kind: 'strings';
  width: number;
  feature(index: number): Feature;
  column(index: number): CodedStrings;
}

/** One column of texts cut into tokens. Row `r` holds `vocabulary[ids[at]]` for `at` from `rowStarts[r]` to the next start. */
export interface TokenBlock {
  kind: 'tokens';
  width: 1;
  feature(index: number): Feature;
  rowStarts: Int32Array;
  ids: Int32Array;
  /** Its tokens are distinct and not empty. It may hold entries that no row uses. */
  vocabulary: readonly string[];
}

export type Block = NumericBlock | StringBlock | TokenBlock;

/** The columns that one stage passes to the next. */
export interface Blocks {
  rowCount: number;
  blocks: readonly Block[];
}

export function isNumeric<Item extends { kind: Block['kind'] }>(
  block: Item,
): block is Extract<Item, { kind: 'dense' | 'sparse' }> {
  return block.kind === 'dense' || block.kind === 'sparse';
}

export function featuresOf(block: Block): Feature[] {
  return Array.from({ length: block.width }, (_, index) => block.feature(index));
}
