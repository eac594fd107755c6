import { createHmac, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { ROOT, Server } from '../support/server.js';
import { homes, toCsv } from '../support/tables.js';

const [, documented] = /import { Webhook } .*\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/monitoring.md'), 'utf8'));
const verify = new Function('Webhook', 'secret', 'headers', 'rawBody', `${documented}; return event;`);
const key = randomBytes(32);

test.each([
  ['a whsec_', `whsec_${key.toString('base64')}`, key],
  ['a plain', 'not base64, and süß', 'not base64, and süß'],
])("calls signed with %s secret verify by the docs' code, and by comparing the header", async (_, secret, bytes) => {
  const receiver = createServer();
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${receiver.address().port}`;
  const server = new Server({ WEBHOOK_HOSTS: host, WEBHOOK_SECRET: secret });
  try {
    await server.start();
    const called = once(receiver, 'request');
    const { id } = await server.run({
      type: 'train',
      datasetId: (await server.upload(toCsv(homes(50)))).id,
      target: 'price',
      estimator: { type: 'LinearRegression' },
      webhook: `http://${host}/größe`,
    });
    const [request, response] = await called;
    const [{ headers }, body] = [request, await text(request)];
    response.end();
    expect(verify(Webhook, secret, headers, body)).toMatchObject({ type: 'job.succeeded', data: { id } });
    expect(() => verify(Webhook, secret, headers, `${body} `)).toThrow('No matching signature');
    const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`;
    expect(headers['webhook-signature']).toBe(`v1,${createHmac('sha256', bytes).update(signed).digest('base64')}`);
  } finally {
    await server.remove();
    receiver.close();
  }
});
