import { Arena } from './arena.js';
import { RECORDS as NEURAL } from './generated/neural.js';
import { RECORDS as TREES } from './generated/trees.js';
import { recordReader, writeRecord } from './record.js';

const arena = new Arena();

test('fields are written by name and type, whatever the order of the keys', () => {
  const means = arena.allocate(Float32Array, 1);
  const values = { squareDecay: 0.25, meanDecay: 0.5, gradient: 64, parameters: 2 ** 31 + 8, squares: 0, means };
  const pointer = writeRecord(arena, NEURAL.Adam, values);
  expect([...new Uint32Array(arena.memory.buffer, pointer, 4)]).toEqual([means.byteOffset, 0, 2 ** 31 + 8, 64]);
  expect([...new Float32Array(arena.memory.buffer, pointer + 16, 2)]).toEqual([0.5, 0.25]);
});

test('a reader sees what is written to the record later', () => {
  const arrays = { nodes: 0, sets: 0, entryOutputs: 0, entryValues: 0 };
  const pointer = writeRecord(arena, TREES.Pack, { nodeCount: 1, setCount: 2, entryCount: 3, depth: 4, ...arrays });
  const read = recordReader(arena, TREES.Pack, pointer);
  new Uint32Array(arena.memory.buffer, pointer + TREES.Pack.fields.setCount.offset, 1)[0] = 7;
  expect(['nodeCount', 'setCount', 'entryCount'].map(read)).toEqual([1, 7, 3]);
});
