// fitserve and its peers on the same data, one after the other. Each figure is the median of ROUNDS.
// Usage: npm run bench -- [gbt forest logistic text upload serving]
// Needs Linux, curl, and Debian's wrk, python3-xgboost, -sklearn, -pandas, -fastapi, -uvicorn, -uvloop and -httptools.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../dist/server/platform/embedded/free-port.js';
import { withRunnerPeak } from './memory.js';
import { call, printHeader, printRow, withServer } from './server.js';
import {
  derive,
  JOBS,
  median,
  peerScript,
  PYTHON,
  python,
  run,
  timed,
  timedJob,
  upload,
  workloadFile,
} from './workloads.js';

const ROUNDS = Number(process.env.ROUNDS ?? 3);

/** The two take turns, so that a slow spell of the machine falls on both. Gives each one's median of every figure. */
async function inTurns(ours, theirs) {
  const results = [[], []];
  for (let round = 0; round < ROUNDS; round++)
    for (const [side, work] of [ours, theirs].entries()) results[side].push(await work());
  return results.map((side) =>
    Object.fromEntries(Object.keys(side[0]).map((name) => [name, median(side.map((result) => result[name]))])),
  );
}

function printTimes(name, [ours, theirs], note = '') {
  printRow([
    name,
    `${ours.seconds.toFixed(2)} s`,
    `${theirs.seconds.toFixed(2)} s`,
    `${(ours.seconds / theirs.seconds).toFixed(2)}× its time`,
    note,
  ]);
}

async function training({ origin, pid }, name) {
  const path = await workloadFile(name === 'text' ? 'questions' : 'dense');
  const ours = async () => {
    // A new dataset each time, or the runner would still have its columns in memory.
    const datasetId = await upload(origin, path);
    const { value: job, ...cost } = await withRunnerPeak(pid, () => timedJob(origin, { ...JOBS[name], datasetId }));
    return { ...cost, areaUnderROC: job.result.metrics.areaUnderROC };
  };
  const results = await inTurns(ours, async () => (await python('speed.py', name))[name]);
  printTimes(
    name,
    results,
    `ROC area ${results.map(({ areaUnderROC }) => areaUnderROC.toFixed(4)).join(' against ')}; ${results[0].megabytes} MB`,
  );
}

async function uploading({ origin }) {
  const path = await workloadFile('dense');
  printTimes(
    'upload',
    await inTurns(
      () => timed(() => upload(origin, path)),
      () => python('workloads.py', 'read', path),
    ),
  );
}

async function load(url, script, seconds = 8) {
  const { stdout } = await run('wrk', ['-t1', '-c32', `-d${seconds}s`, '--latency', '-s', script, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout);
  const [, p99, unit] = /99%\s+([\d.]+)(us|ms|s)/.exec(stdout);
  return { rate: Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]), p99: p99 * { us: 0.001, ms: 1, s: 1000 }[unit] };
}

async function serving({ origin }) {
  const datasetId = await derive(origin, await upload(origin, await workloadFile('dense')), 'FROM data LIMIT 50000');
  await timedJob(origin, { ...JOBS.gbt, datasetId, model: 'served', split: { test: 0 } });
  const request = { rows: (await call(`${origin}/v1/datasets/${datasetId}/rows?limit=1`)).items };
  const folder = mkdtempSync(join(tmpdir(), 'fitserve-bench-'));
  const script = join(folder, 'request.lua');
  writeFileSync(
    script,
    `wrk.method = "POST"\nwrk.headers["content-type"] = "application/json"\nwrk.body = '${JSON.stringify(request)}'`,
  );
  const port = await freePort();
  const peer = spawn(PYTHON, ['-B', peerScript('serving.py'), port], { stdio: 'inherit' });
  try {
    const urls = [`${origin}/v1/models/served/predict`, `http://127.0.0.1:${port}/predict`];
    while (peer.exitCode === null && !(await call(urls[1], request).catch(() => false))) await sleep(200);
    for (const url of urls) await load(url, script, 2);
    const results = await inTurns(...urls.map((url) => () => load(url, script)));
    const rates = results.map(({ rate }) => `${Math.round(rate)} a second`);
    printRow([
      'serving',
      ...rates,
      `${(results[0].rate / results[1].rate).toFixed(2)}× its rate`,
      `p99 ${results.map(({ p99 }) => p99.toFixed(1)).join(' against ')} ms`,
    ]);
  } finally {
    rmSync(folder, { recursive: true });
    if (peer.kill()) await once(peer, 'exit');
  }
}

const WORK = { gbt: training, forest: training, logistic: training, text: training, upload: uploading, serving };
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}, ${JSON.stringify(await python('workloads.py', 'versions'))}\n`,
);
printHeader('work', 'fitserve', 'peer', 'ratio', 'also');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORK))
  await withServer((server) => WORK[name](server, name));
