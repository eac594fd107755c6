import type { Piece } from './pattern-syntax.js';

/** Calls `found` with the bounds of each match, from left to right. */
export type Scanner = (text: string, found: (start: number, end: number) => void) => void;

const CODE_POINTS = 0x110000;
const FIRST_SURROGATE = 0xd800;
const MAX_BRANCHES = 255;

/** Which branch of a pattern each code point belongs to, from 1, and which branches repeat. */
interface Branches {
  branchOf: Uint8Array;
  repeats: boolean[];
}

function branchesOf(pieces: readonly Piece[]): Branches | undefined {
  const outline = pieces
    .map((piece) => (piece.kind === 'set' ? 'c' : piece.text))
    .join('')
    .split('|');
  if (outline.length > MAX_BRANCHES || outline.some((branch) => branch !== 'c' && branch !== 'c+')) return undefined;
  const branchOf = new Uint8Array(CODE_POINTS);
  for (const [branch, { set }] of pieces.filter((piece) => piece.kind === 'set').entries()) {
    for (const [first, last] of set) {
      if (branch > 0 && branchOf.subarray(first, last + 1).some(Boolean)) return undefined;
      branchOf.fill(branch + 1, first, last + 1);
    }
  }
  return { branchOf, repeats: [false, ...outline.map((branch) => branch === 'c+')] };
}

/** A scan by table for the commonest patterns: a choice of classes that share no character, each alone or with `+`. */
export function runScanner(pieces: readonly Piece[]): Scanner | undefined {
  const branches = branchesOf(pieces);
  if (!branches) return undefined;
  const { branchOf, repeats } = branches;
  return (text, found) => {
    let start = 0;
    let open = 0;
    for (let at = 0; at < text.length; at++) {
      let codePoint = text.charCodeAt(at);
      // Decoding only surrogates is several times as fast as calling codePointAt for every character.
      if (codePoint >= FIRST_SURROGATE) codePoint = text.codePointAt(at)!;
      const branch = branchOf[codePoint];
      if (branch !== open || !repeats[branch]) {
        if (open !== 0) found(start, at);
        start = at;
        open = branch;
      }
      if (codePoint > 0xffff) at++;
    }
    if (open !== 0) found(start, text.length);
  };
}
