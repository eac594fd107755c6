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

export type Block = NumericBlock | StringBlock;

/** What flows between stages. */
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
