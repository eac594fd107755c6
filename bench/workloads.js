// The data and jobs that the speed benchmarks share, and the peers' scripts.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { call } from './server.js';

export const run = promisify(execFile);
export const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
export const peerScript = (name) => fileURLToPath(new URL(`peers/${name}`, import.meta.url));
export const python = async (script, ...args) =>
  JSON.parse((await run(PYTHON, ['-B', peerScript(script), ...args])).stdout);

/** Kept between runs, as writing one takes half a minute. */
export async function workloadFile(name) {
  const folder = join(tmpdir(), 'fitserve-workloads');
  const path = join(folder, `${name}.csv`);
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  await python('workloads.py', 'write', name, `${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

export async function upload(origin, path) {
  const dataset = JSON.parse((await run('curl', ['-sS', '-T', path, `${origin}/v1/datasets?wait=300`])).stdout);
  if (dataset.status !== 'ready') throw new Error(dataset.detail ?? dataset.error?.message);
  return dataset.id;
}

export const derive = async (origin, data, sql) =>
  (await call(`${origin}/v1/datasets/derive?wait=300`, { inputs: { data }, sql })).id;

export async function timed(work) {
  const started = performance.now();
  const value = await work();
  return { value, seconds: (performance.now() - started) / 1000 };
}

/** From the submission to the answer that the job has ended. */
export function timedJob(origin, spec) {
  return timed(async () => {
    let job = await call(`${origin}/v1/jobs?wait=280`, spec);
    while (!job.finishedAt) job = await call(`${origin}/v1/jobs/${job.id}?wait=280`);
    return job;
  });
}

const train = (type, params, more) => ({ type: 'train', target: 'label', estimator: { type, params }, ...more });

/** Each has the settings of its peer in speed.py. */
export const JOBS = {
  gbt: train('GBTClassifier', {
    maxIter: 100,
    maxDepth: 8,
    maxBins: 255,
    stepSize: 0.1,
    regLambda: 1,
    minChildWeight: 1,
  }),
  forest: train('RandomForestClassifier', {
    numTrees: 50,
    maxDepth: 10,
    maxBins: 255,
    featureSubsetStrategy: 0.2,
    subsamplingRate: 0.63,
    bootstrap: false,
  }),
  // scikit-learn's C = 1 is a regParam of one over the rows.
  logistic: train('LogisticRegression', { regParam: 1 / 800_000 }),
  text: train(
    'LogisticRegression',
    { regParam: 1 / 1_040_000, standardization: false },
    { stages: ['Tokenizer', 'HashingTF', 'IDF', 'Normalizer'].map((type) => ({ type })) },
  ),
};

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
