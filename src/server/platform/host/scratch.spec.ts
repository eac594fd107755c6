import { mkdirSync, mkdtempSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Scratch } from './scratch.js';

const dataDir = mkdtempSync(join(tmpdir(), 'fitserve-test-'));
const parent = join(dataDir, 'scratch');
afterAll(() => rmSync(dataDir, { recursive: true }));

function leave(path, daysAgo) {
  mkdirSync(dirname(join(parent, path)), { recursive: true });
  writeFileSync(join(parent, path), 'content');
  const [name] = path.split('/');
  const time = new Date(Date.now() - daysAgo * 86_400_000);
  utimesSync(join(parent, name), time, time);
  return name;
}

test('a start removes what dead processes left, and nothing of anyone else', async () => {
  const here = hostname();
  for (const name of [
    `fitserve-1-99999999999@${here}`,
    'fitserve-7-7@elsewhere',
    `1-99999999999@${here}`,
    '7-7@elsewhere',
  ])
    leave(`${name}/task-aB3dE9/object`, 3);
  const foreign = [
    'thesis/a.tex',
    'notes.txt',
    `me@${here}/a`,
    `2024-01@${here}/a`,
    '2024-01@office/a',
    'fitserve-1-1@file',
  ];
  const kept = [...foreign.map((path) => leave(path, 3)), leave('fitserve-8-8@elsewhere/task-aB3dE9/object', 0)];
  const scratch = await Scratch.open(dataDir);
  await scratch.check();
  expect(readdirSync(scratch.path)).toEqual([]);
  expect(readdirSync(parent).sort()).toEqual([...kept, basename(scratch.path)].sort());
  await scratch.close();
});
