// Starts fitserve processes for a benchmark, and calls the API.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

/** `origin` is set for a process that serves the API. */
export async function startProcess(args = [], settings = {}) {
  const dataDir = mkdtempSync(join(tmpdir(), 'fitserve-bench-'));
  const env = { PATH: process.env.PATH, DATA_DIR: dataDir, PORT: '0', LOG_LEVEL: 'warn', ...settings };
  const child = spawn(process.execPath, [fileURLToPath(new URL('../dist/main.js', import.meta.url)), ...args], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit').then(() => rmSync(dataDir, { recursive: true, force: true }));
  for await (const line of createInterface(child.stdout)) {
    if (line.includes('is ready')) return { origin: /ready at (\S+)/.exec(line)?.[1], stop: () => (child.kill(), exited) };
  }
  throw new Error('fitserve did not start.');
}

export async function call(url, body) {
  const response = await fetch(url, { method: body ? 'POST' : 'GET', body: !body || body instanceof Blob ? body : JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok || answer.error) throw new Error(answer.detail ?? answer.error.message);
  return answer;
}

export const secondsOf = ({ createdAt, finishedAt }) => (new Date(finishedAt) - new Date(createdAt)) / 1000;

export function printRow(cells) {
  console.log(`| ${cells.join(' | ')} |`);
}
