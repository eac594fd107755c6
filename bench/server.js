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
  const child = spawn(process.execPath, [fileURLToPath(new URL('../dist/main.js', import.meta.url)), ...args], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit').then(() => rmSync(dataDir, { recursive: true, force: true }));
  for await (const line of createInterface(child.stdout)) {
    if (line.includes('is ready'))
      return { pid: child.pid, origin: /ready at (\S+)/.exec(line)?.[1], stop: () => (child.kill(), exited) };
  }
  throw new Error('fitserve did not start.');
}

export async function withServer(work, settings) {
  const server = await startProcess([], settings);
  return work(server).finally(server.stop);
}

export async function call(url, body, { method = body ? 'POST' : 'GET', key } = {}) {
  const response = await fetch(url, {
    method,
    headers: key ? { authorization: `Bearer ${key}` } : {},
    body: !body || body instanceof Blob ? body : JSON.stringify(body),
  });
  const answer = await response.json();
  if (!response.ok || answer.error) throw new Error(answer.detail ?? answer.error.message);
  return answer;
}

export const secondsOf = ({ createdAt, finishedAt }) => (new Date(finishedAt) - new Date(createdAt)) / 1000;

export function printHeader(...cells) {
  printRow(cells);
  printRow(cells.map(() => '---'));
}

export function printRow(cells) {
  console.log(`| ${cells.join(' | ')} |`);
}
