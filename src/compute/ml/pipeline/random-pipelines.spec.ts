import fc from 'fast-check';
import { packFrame } from '../runtime/packed-rows.js';
import { useCompute } from '../../../../test/support/estimators.js';
import {
  CATALOG_TYPES,
  fitUnlessRefused,
  probeFrame,
  randomJob,
  typesIn,
} from '../../../../test/support/random-pipelines.js';
import { runInWebAssembly } from '../../../../test/support/web-runtime.js';
import { holdsStrings } from '../data/frame.js';
import { inputsInFile } from '../inputs/known-inputs.js';
import { Compute } from '../wasm/compute.js';
import { compareExport, findMismatch } from './export-check.js';
import { exportPipeline } from './export.js';
import { predict } from './predictor.js';

/** For a longer search: PIPELINE_RUNS=5000 PIPELINE_SEED=2 npx jest random-pipelines */
const OPTIONS = {
  seed: Number(process.env.PIPELINE_SEED ?? 1),
  numRuns: Number(process.env.PIPELINE_RUNS ?? 200),
  endOnFailure: true,
};
const compute = useCompute();
const oneThread = new Compute(1);

test('the ONNX file agrees with any trained pipeline, on many rows and on one, natively and in WebAssembly', async () => {
  const covered = new Set();
  let fitted = 0;
  const property = fc.asyncProperty(randomJob, async (job) => {
    const pipeline = fitUnlessRefused(job, compute);
    if (!pipeline) return;
    const [file, rows] = [exportPipeline(pipeline), probeFrame(job.seed)];
    expect(await compareExport(file, pipeline, rows, compute)).toBeUndefined();
    expect(await compareExport(file, pipeline, rows.take(Int32Array.of(job.seed % 8)), compute)).toBeUndefined();
    const inWebAssembly = await runInWebAssembly(file, packFrame(rows, pipeline.contract.signature));
    expect(findMismatch(pipeline, predict(pipeline, rows, compute), inWebAssembly)).toBeUndefined();
    expect(JSON.stringify(Object.values(pipeline.explain()).filter(Boolean))).not.toContain('null');
    const misread = inputsInFile(pipeline.contract.signature, file).filter(
      ({ type, values }) => values && !holdsStrings(type),
    );
    expect(misread).toEqual([]);
    fitted++;
    for (const type of typesIn(job)) covered.add(type);
  });
  await fc.assert(property, OPTIONS);
  expect(covered).toEqual(CATALOG_TYPES);
  expect(fitted).toBeGreaterThan(0.7 * OPTIONS.numRuns);
}, 3_600_000);

test('the file is the same on one thread and on two', () => {
  const property = fc.property(randomJob, (job) => {
    const [first, second] = [compute, oneThread]
      .map((on) => fitUnlessRefused(job, on))
      .map((pipeline) => pipeline && exportPipeline(pipeline));
    expect(first === second || Buffer.compare(first, second) === 0).toBe(true);
  });
  fc.assert(property, { ...OPTIONS, numRuns: 40 });
});
