import { InferenceSession } from 'onnxruntime-node';
import { roughly, STORED_TREES } from '../../../test/support/stored-trees.js';
import { runInWebAssembly } from '../../../test/support/web-runtime.js';
import { checksumOf } from '../onnx/checksum.js';
import { ModelSession } from '../onnx/session.js';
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

test('the repair gives the same bytes in every release, since callers keep checksums', () => {
  const { file } = STORED_TREES.find(({ name }) => name === 'forest');
  expect(checksumOf(Buffer.concat(repairedFile(file)))).toBe(
    'e1546c0eb7fae591171e5560e9aaa2171a30e5eb668c10a86cc0d204b4d37068',
  );
});
