import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { copyFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FileCache } from './file-cache.js';

let remote, local, cache;
const publish = (key, text = key.repeat(10)) => writeFile(join(remote, key), text);
const read = (key) => cache.withFile(key, async (path) => readFileSync(path, 'utf8'));
const cached = () =>
  readdirSync(local)
    .map((name) => readFileSync(join(local, name), 'utf8')[0])
    .sort();

beforeEach(async () => {
  [remote, local] = [1, 2].map(() => mkdtempSync(join(tmpdir(), 'fitserve-test-')));
  cache = new FileCache(local, 25, (key, path) => copyFile(join(remote, key), path));
  await Promise.all(['a', 'b', 'c'].map((key) => publish(key)));
});
afterEach(() => [remote, local].forEach((folder) => rmSync(folder, { recursive: true })));

test('callers share one copy, and the least recently used goes first', async () => {
  await Promise.all(['a', 'a', 'b'].map(read));
  await read('a');
  await read('c');
  expect(cached()).toEqual(['a', 'c']);
});

test('a file stays for as long as it is in use', async () => {
  await cache.withFile('a', async (path) => {
    await cache.drop('a');
    expect(readFileSync(path, 'utf8')).toBe('aaaaaaaaaa');
  });
  expect(cached()).toEqual([]);
});

test('a failed download is not remembered', async () => {
  await expect(read('d')).rejects.toMatchObject({ code: 'ENOENT' });
  await publish('d');
  expect(await read('d')).toBe('dddddddddd');
});
