import { InferenceSession } from 'onnxruntime-node';
import { roughly, STORED_TREES } from '../../../../test/support/stored-trees.js';
import { runInWebAssembly } from '../../../../test/support/web-runtime.js';
import { checksumOf } from '../onnx/checksum.js';
import { Graph } from '../onnx/graph.js';
import { ModelSession } from './session.js';
import { repairedFile } from './repair-file.js';

const FAULTY = STORED_TREES.filter(({ name }) => name !== 'few');

afterEach(() => jest.restoreAllMocks());

describe.each(FAULTY)('the $name of 0.1.0', ({ file, signature, rows, answers }) => {
  test('is wrong in WebAssembly as it was stored', async () => {
    expect(await runInWebAssembly(file, rows)).not.toMatchObject(roughly(answers));
  });

  test('is right natively and in WebAssembly as a session loads it', async () => {
    // x64 is right either way, so the bytes that the session loads are run in WebAssembly too.
    const create = jest.spyOn(InferenceSession, 'create');
    const session = await ModelSession.load(file, signature);
    const { predictions, probabilities = [] } = await session.run(rows).finally(() => session.release());
    expect({ predictions, probabilities: [...probabilities] }).toMatchObject(roughly(answers));
    expect(await runInWebAssembly(create.mock.calls[0][0], rows)).toMatchObject(roughly(answers));
  });

  test('needs no second repair', () => {
    expect(repairedFile(Buffer.concat(repairedFile(file)))).toBeUndefined();
  });
});

test('a file with few categories is right as it is', async () => {
  const { file, rows, answers } = STORED_TREES.find(({ name }) => name === 'few');
  expect(repairedFile(file)).toBeUndefined();
  expect(await runInWebAssembly(file, rows)).toMatchObject(roughly(answers));
});

test('a column stays a category when a later tree of one leaf names it', async () => {
  const graph = new Graph();
  const sums = graph.op('ai.onnx.ml.TreeEnsemble', [graph.input('numbers', 'double', 1)], {
    n_targets: 1,
    tree_roots: { ints: [0, 1] },
    nodes_featureids: { ints: [0, 0] },
    nodes_modes: { tensor: Uint8Array.of(6, 0) },
    nodes_splits: { tensor: new Float64Array(2) },
    nodes_truenodeids: { ints: [0, 2] },
    nodes_trueleafs: { ints: [1, 1] },
    nodes_falsenodeids: { ints: [1, 3] },
    nodes_falseleafs: { ints: [1, 1] },
    leaf_targetids: { ints: [0, 0, 0, 0] },
    leaf_weights: { tensor: Float64Array.of(100, 10, 1, 1) },
    membership_values: { tensor: Float64Array.of(0, 40, NaN) },
  });
  graph.output('prediction', sums, 'double', 1);
  // The second byte is the IR version, which 0.1.0 always wrote as 10.
  const file = graph.encode().fill(10, 1, 2);
  const rows = { rowCount: 2, numbers: Float64Array.of(0, NaN), strings: [] };
  expect((await runInWebAssembly(Buffer.concat(repairedFile(file)), rows)).predictions).toEqual([101, 11]);
});

test('the repair gives the same bytes in every release, since callers keep checksums', () => {
  const { file } = STORED_TREES.find(({ name }) => name === 'forest');
  expect(checksumOf(Buffer.concat(repairedFile(file)))).toBe(
    'e1546c0eb7fae591171e5560e9aaa2171a30e5eb668c10a86cc0d204b4d37068',
  );
});
