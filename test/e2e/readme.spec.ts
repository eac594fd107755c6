import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../support/client.js';
import { originIn, ROOT, temporaryFolder } from '../support/server.js';

const blocks = [...readFileSync(join(ROOT, 'README.md'), 'utf8').matchAll(/```(\w+)\n([^]*?)```/g)].map(
  ([, language, text]) => ({ language, text }),
);
const [setup, ...commands] = blocks.filter(({ language }) => language === 'sh').map(({ text }) => text);

test("the README's commands work as written, and answer as it shows", async () => {
  const [start, test] = setup.split('\n');
  // That one is running now.
  expect(test).toMatch(/^npm test\b/);
  const folder = temporaryFolder();
  const env = {
    PATH: process.env.PATH,
    HOME: process.env.HOME,
    PORT: '0',
    DATA_DIR: join(folder, 'data'),
    CURL_HOME: folder,
  };
  const server = spawn('sh', ['-c', `exec ${start}`], { cwd: ROOT, env, stdio: ['ignore', 'pipe', 'ignore'] });
  let printed = '';
  server.stdout.on('data', (chunk) => (printed += chunk));
  try {
    await eventually(() => printed.includes('is ready'));
    // Something else may be on port 3000, so curl is led to this server's.
    writeFileSync(join(folder, '.curlrc'), `connect-to = "localhost:3000:${new URL(originIn(printed)).host}"\n`);
    const output = execFileSync('sh', ['-ec', commands.join('echo\n')], { cwd: ROOT, env, encoding: 'utf8' });
    const [job, answer] = output
      .trim()
      .split('\n')
      .slice(-2)
      .map((line) => JSON.parse(line));
    const shown = JSON.parse(blocks.findLast(({ language }) => language === 'json').text);
    expect(job).toMatchObject({ status: 'succeeded', result: { model: shown.model } });
    expect(answer).toMatchObject({
      model: shown.model,
      predictions: [{ prediction: shown.predictions[0].prediction }],
    });
  } finally {
    server.kill();
    await once(server, 'close');
    rmSync(folder, { recursive: true });
  }
});
