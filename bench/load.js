// A steady stream of predictions, and how long they take.
import { Agent, request as httpRequest } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { timed } from './workloads.js';

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

const agent = new Agent({ keepAlive: true });

/** Not fetch, whose own work on a busy machine would outweigh the server's. */
export function post(url, body) {
  return new Promise((resolve, reject) => {
    const onAnswer = (answer) =>
      answer.statusCode === 200 ? answer.resume().on('end', resolve) : reject(new Error(answer.statusMessage));
    httpRequest(url, { method: 'POST', agent }, onAnswer).on('error', reject).end(body);
  });
}

/** Milliseconds for each of 200 requests a second, sent on time whether or not the one before was answered. */
export async function steadyLoad(url, request, seconds) {
  const [body, started] = [JSON.stringify(request), performance.now()];
  const calls = [];
  for (let sent = 0; sent < 200 * seconds; sent++) {
    await sleep(Math.max(0, started + 5 * sent - performance.now()));
    calls.push(timed(() => post(url, body)));
  }
  return (await Promise.all(calls)).map(({ seconds: taken }) => 1000 * taken);
}
