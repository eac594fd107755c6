/** Returns the 1-based column of a cell reference: C7 is in column 3. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > 64; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column;
}

export const rowOf = (reference: string): number => Number(reference.replace(/^\D+/, ''));

export function referenceTo(row: number, column: number): string {
  let letters = '';
  for (let rest = column; rest > 0 && letters.length < 4; rest = Math.floor((rest - 1) / 26)) {
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  }
  return `${letters}${row}`;
}
