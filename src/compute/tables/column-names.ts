/** Returns whether a cell is blank or holds only the trailing delimiters that re-exporting a CSV file leaves. */
export function isFiller(cell: string): boolean {
  return /^[,;\s]*$/.test(cell);
}

/**
 * Makes column names unique. An empty name becomes `columnN`, counted from 1, and a repeated name gets `_2`, `_3` and
 * so on.
 */
export function uniqueNames(cells: readonly string[]): string[] {
  const written = new Set(cells);
  const taken = new Set<string>();
  return cells.map((cell, position) => {
    const base = isFiller(cell) ? `column${position + 1}` : cell;
    let name = base;
    for (let copy = 2; taken.has(name) || (name !== cell && written.has(name)); copy++) name = `${base}_${copy}`;
    taken.add(name);
    return name;
  });
}
