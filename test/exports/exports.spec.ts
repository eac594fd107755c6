import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { packFrame } from '../../src/compute/ml/runtime/packed-rows.js';
import { MIN_ONNX_RUNTIME, TREE_OPERATOR } from '../../src/compute/ml/onnx/graph.js';
import { findMismatch } from '../../src/compute/ml/pipeline/export-check.js';
import { exportPipeline } from '../../src/compute/ml/pipeline/export.js';
import { predict } from '../../src/compute/ml/pipeline/predictor.js';
import { repairedFile } from '../../src/compute/ml/runtime/repair-file.js';
import { useCompute } from '../support/estimators.js';
import { CATALOG_TYPES, fitUnlessRefused, probeFrame, randomJob, typesIn } from '../support/random-pipelines.js';
import { roughly, STORED_TREES } from '../support/stored-trees.js';

/** test/exports/run sets PYTHON_FOLDER. */
const { PYTHON_FOLDER, PIPELINE_SEED = 1, PIPELINE_RUNS = 200 } = process.env;
const NEWEST = '1.32';
const compute = useCompute(1);

/** Passes each `{file, rows}` through onnx.checker and the given release of ONNX Runtime. */
function runInPython(release, cases) {
  const encoded = cases.map(({ file, rows }) => ({
    ...rows,
    numbers: [...rows.numbers],
    file: Buffer.from(file).toString('base64'),
  }));
  const printed = execFileSync(join(PYTHON_FOLDER, 'venv/bin/python'), [join(__dirname, 'run_files.py')], {
    input: JSON.stringify(encoded),
    env: { ...process.env, PYTHONPATH: join(PYTHON_FOLDER, release) },
    maxBuffer: Infinity,
  });
  const { release: used, outcomes } = JSON.parse(printed);
  expect(used.split('.', 2).join('.')).toBe(release);
  return outcomes;
}

let cases;
beforeAll(() => {
  cases = fc.sample(randomJob, { seed: Number(PIPELINE_SEED), numRuns: Number(PIPELINE_RUNS) }).flatMap((job) => {
    const pipeline = fitUnlessRefused(job, compute);
    if (!pipeline) return [];
    const frame = probeFrame(job.seed);
    const [file, rows] = [exportPipeline(pipeline), packFrame(frame, pipeline.contract.signature)];
    return { job, pipeline, file, rows, expected: predict(pipeline, frame, compute) };
  });
});

test('the pipelines cover the whole catalog', () => {
  expect(new Set(cases.flatMap(({ job }) => typesIn(job)))).toEqual(CATALOG_TYPES);
});

test.each([MIN_ONNX_RUNTIME, NEWEST])(
  'every file is valid, and answers as its pipeline in ONNX Runtime %s',
  (release) => {
    const outcomes = runInPython(release, cases);
    const faults = cases.flatMap(({ job, pipeline, expected }, at) => {
      const fault = outcomes[at].error ?? findMismatch(pipeline, expected, outcomes[at]);
      return fault ? { fault, job: JSON.stringify(job) } : [];
    });
    expect(faults).toEqual([]);
    for (const { metadata } of outcomes) expect(JSON.parse(metadata.minOnnxRuntime)).toBe(MIN_ONNX_RUNTIME);
  },
);

test('the repaired files of 0.1.0 are valid and answer as they did', () => {
  const repaired = STORED_TREES.map(({ file, rows }) => ({ file: Buffer.concat(repairedFile(file) ?? [file]), rows }));
  expect(runInPython(NEWEST, repaired)).toMatchObject(STORED_TREES.map(({ answers }) => roughly(answers)));
});

test('ONNX Runtime 1.22 refuses every file with trees, since it would answer some wrongly', () => {
  const withTrees = cases.filter(({ file }) => Buffer.from(file).includes(TREE_OPERATOR));
  expect(withTrees.length).toBeGreaterThan(0);
  for (const { error } of runInPython('1.22', withTrees)) expect(error).toContain('Unsupported model IR version');
});
