import { ColumnBlock, PairMoments } from './pair-moments.js';
import type { Profile } from './profile-schema.js';
import { CHUNK_ROWS, copyVector, doubleSql, scan, type Source, type SummarizedColumn } from './source.js';
import { unitScale } from './statistics.js';

export const MAX_CORRELATED = 1000;

/**
 * Returns how to load a column: centred on its median and scaled to about 1, which prevents cancellation and overflow.
 */
function reading(column: SummarizedColumn): { sql: string; scale: number; centre: number } {
  const { min, max, median, mode } = column.profile;
  const scale = unitScale(Math.max(-Number(min), Number(max)));
  if (typeof min !== 'string' && typeof max !== 'string')
    return { sql: doubleSql(column), scale, centre: Number(median) };
  // Integers beyond 2^53 are centred in SQL, before the cast to double can round them.
  const stored = `(${column.stored}::HUGEINT - (${BigInt(mode ?? 0)}))`;
  return { sql: doubleSql({ ...column, stored }), scale, centre: 0 };
}

/** Correlation is undefined for a constant column. */
function varies({ profile }: SummarizedColumn): boolean {
  return profile.distinct > 1;
}

/**
 * Accumulates the co-moments of each pair in the lower triangle. It takes one pass, and its memory does not grow with
 * the row count.
 */
async function sumPairs(source: Source, columns: SummarizedColumn[]): Promise<PairMoments[][]> {
  if (columns.length < 2) return [];
  const readings = columns.map(reading);
  const blocks = columns.map(() => new ColumnBlock(CHUNK_ROWS));
  const pairs = columns.map((_, row) => Array.from({ length: row }, () => new PairMoments()));
  const expressions = readings.map(({ sql }) => sql);
  await scan(source, expressions, (chunk) => {
    const size = chunk.rowCount;
    for (const [row, block] of blocks.entries()) {
      copyVector(chunk, row, block.values, 0);
      block.prepare(size, readings[row].scale, readings[row].centre);
      for (let other = 0; other < row; other++) pairs[row][other].add(block, blocks[other], size);
    }
  });
  return pairs;
}

export async function correlate(source: Source, columns: SummarizedColumn[]): Promise<Profile['correlation']> {
  const varying = columns.filter(varies);
  const pairs = await sumPairs(source, varying);
  const places = columns.map((column) => varying.indexOf(column));
  const cell = (row: number, other: number) => {
    if (row < 0 || other < 0) return null;
    if (row === other) return 1;
    return (row > other ? pairs[row][other] : pairs[other][row]).correlation;
  };
  return {
    columns: columns.map(({ name }) => name),
    matrix: places.map((row) => places.map((other) => cell(row, other))),
  };
}
