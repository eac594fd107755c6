/** Whether a cell holds nothing, or only the stray separators that a second export leaves at the end of a line. */
export function isFiller(cell: string): boolean {
  return /^[,;\s]*$/.test(cell);
}

/** An empty name becomes `column` and its position from 1. A repeated name gets `_2`, `_3` and so on. */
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
