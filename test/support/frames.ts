import { Frame } from '../../src/compute/ml/data/frame.js';

/** A column from plain values, in which null is missing. The type follows the first value unless it is given. */
export function columnOf(
  name,
  values,
  type = typeof values.find((value) => value !== null) === 'string' ? 'category' : 'number',
) {
  if (type !== 'category' && type !== 'text') {
    return { name, type, kind: 'numbers', values: Float64Array.from(values, (value) => value ?? NaN) };
  }
  const codeOf = new Map();
  const codes = Int32Array.from(
    values,
    (value) => codeOf.get(value ?? '') ?? codeOf.set(value ?? '', codeOf.size).size - 1,
  );
  return { name, type, kind: 'strings', codes, dictionary: [...codeOf.keys()] };
}

/** A frame from row objects. `types` maps a name to its type. */
export function frameOf(rows, types = {}) {
  return Frame.of(
    Object.keys(rows[0]).map((name) =>
      columnOf(
        name,
        rows.map((row) => row[name]),
        types[name],
      ),
    ),
  );
}

/** The cells of a matrix as rows of plain numbers. */
export function cellsOf({ rowCount, blocks }) {
  const rows = Array.from({ length: rowCount }, () => []);
  for (const block of blocks) {
    const offset = rows[0].length;
    for (const row of rows) row.push(...Array(block.width).fill(0));
    if (block.kind === 'dense') {
      for (let j = 0; j < block.width; j++) block.column(j).forEach((value, row) => (rows[row][offset + j] = value));
    } else {
      rows.forEach((cells, row) => {
        for (let at = block.rowStarts[row]; at < block.rowStarts[row + 1]; at++)
          cells[offset + block.indices[at]] += block.values[at];
      });
    }
  }
  return rows;
}
